import type { FastifyInstance } from 'fastify';
import type { Registry } from 'prom-client';
import { scraperOf } from './metrics/scraper';
import type { Readiness } from './readiness';

/** The three routes that every service has. They need no key. */
export function addHealthRoutes(
  server: FastifyInstance,
  readiness: Readiness,
  registry: Registry,
  stopping: AbortSignal,
): void {
  server.get('/healthz', () => ({ status: 'ok' }));

  server.get('/readyz', async (_request, reply) => {
    if (stopping.aborted) return reply.code(503).send({ status: 'stopping', checks: {} });
    const checks = await readiness();
    const isReady = Object.values(checks).every((state) => state === 'ok');
    return reply.code(isReady ? 200 : 503).send({ status: isReady ? 'ok' : 'unavailable', checks });
  });

  const scrape = scraperOf(registry);
  server.get('/metrics', async (_request, reply) =>
    reply.type(registry.contentType).send(await scrape()),
  );
}
