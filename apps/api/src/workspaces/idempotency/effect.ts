import { RouteConfig } from '@nestjs/platform-fastify';
import type { FastifyRequest } from 'fastify';
import { isStreamed } from '../../http/bodies';

/** What a write does, which decides how its Idempotency-Key keeps it from being done twice. */
export type Effect =
  /** It only changes the database, queues included, and so commits together with its answer. */
  | 'stored'
  /** It takes in a file piece by piece, and a piece that comes again changes nothing. */
  | 'repeatable'
  /** It calls another server, which no rollback undoes, and so is begun only once. */
  | 'outside';

/** For a route that calls another server itself, where others leave that to a queue. */
export function ActsOutside(): MethodDecorator {
  return RouteConfig({ actsOutside: true });
}

export function effectOf(request: FastifyRequest): Effect {
  if (isStreamed(request)) return 'repeatable';
  return 'actsOutside' in request.routeOptions.config ? 'outside' : 'stored';
}
