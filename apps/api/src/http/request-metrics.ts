import type { FastifyInstance } from 'fastify';
import { Counter, Histogram, type Registry } from 'prom-client';

const PROBES = new Set(['/healthz', '/readyz', '/metrics']);

/** A route is named by its pattern, so no id or token gets into a label and their number is fixed. */
export function measureRequests(server: FastifyInstance, registry: Registry): void {
  const requests = new Counter({
    name: 'mailtrail_http_requests_total',
    help: 'Requests that were answered.',
    labelNames: ['route', 'status'],
    registers: [registry],
  });
  const durations = new Histogram({
    name: 'mailtrail_http_request_seconds',
    help: 'How long requests took.',
    labelNames: ['route'],
    buckets: [0.005, 0.025, 0.1, 0.25, 1, 5, 15],
    registers: [registry],
  });

  server.addHook('onResponse', ({ method, routeOptions: { url } }, reply, done) => {
    if (url === undefined || !PROBES.has(url)) {
      const route = url === undefined ? 'unknown' : `${method} ${url}`;
      requests.inc({ route, status: reply.statusCode });
      durations.observe({ route }, reply.elapsedTime / 1000);
    }
    done();
  });
}
