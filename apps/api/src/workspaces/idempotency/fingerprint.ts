import { createHash } from 'node:crypto';
import { canonical } from '@mailtrail/lifecycle';
import type { FastifyRequest } from 'fastify';
import { isStreamed, watchStream } from '../../http/bodies';

/**
 * Starts to take a request's fingerprint, and gives a way to read it. A streamed body is taken in as
 * it passes, so its request has no fingerprint until it has been read to the end.
 */
export function fingerprinter(request: FastifyRequest): () => Buffer | undefined {
  const hash = createHash('sha256').update(`${request.method} ${request.url}\n`);
  let fingerprint: Buffer | undefined;
  if (isStreamed(request)) {
    watchStream(request, (chunk) => {
      if (chunk) hash.update(chunk);
      else fingerprint = hash.digest();
    });
  } else {
    fingerprint = hash.update(canonical(request.body ?? null)).digest();
  }
  return () => fingerprint;
}
