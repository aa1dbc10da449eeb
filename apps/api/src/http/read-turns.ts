import {
  createParamDecorator,
  Inject,
  Injectable,
  SetMetadata,
  type CallHandler,
  type ExecutionContext,
  type NestInterceptor,
} from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import { FairQueue } from '@mailtrail/database';
import { SETTINGS } from '@mailtrail/platform';
import type { Settings } from '@mailtrail/settings';
import { Stream } from '@mailtrail/stream';
import type { FastifyReply } from 'fastify';
import { from, lastValueFrom, type Observable } from 'rxjs';
import { callerOf } from '../access/caller';
import { permissionOf } from '../access/operation';
import { ApiError } from './api-error';

const MAX_WAITING = 1000;
/** The part of the pool that one workspace's plain reads may hold. */
const SHARE_OF_POOL = 1 / 6;

/** For routes that wait in `TimedReads`. They take no turn here, where they would hold up small reads. */
export function Timed(): ClassDecorator & MethodDecorator {
  return SetMetadata(Timed, true);
}

/** For routes that wait for news or for the stream, and hold no connection meanwhile. They take no turn. */
export function Waits(): MethodDecorator {
  return SetMetadata(Waits, true);
}

/** A signal that aborts if the caller hangs up before it has its whole answer. */
export const Abandoned = createParamDecorator((_, context: ExecutionContext) =>
  abandonmentOf(context.switchToHttp().getResponse<FastifyReply>()),
);

/**
 * Lets only a few of a workspace's reads run at once, and drops those that are abandoned as they wait.
 * Any request goes before other workspaces' imports.
 */
@Injectable()
export class ReadTurns implements NestInterceptor {
  private readonly queue: FairQueue;

  constructor(
    private readonly reflector: Reflector,
    private readonly stream: Stream,
    @Inject(SETTINGS) { databasePoolSize }: Settings,
  ) {
    this.queue = new FairQueue({
      places: databasePoolSize,
      share: Math.ceil(databasePoolSize * SHARE_OF_POOL),
      maxWaiting: MAX_WAITING,
    });
  }

  intercept(context: ExecutionContext, next: CallHandler): Observable<unknown> {
    if (context.getType() !== 'http') return next.handle();
    const reply = context.switchToHttp().getResponse<FastifyReply>();
    const workspaceId = callerOf(reply.request)?.workspaceId;
    if (!workspaceId || this.reflector.get(Waits, context.getHandler())) return next.handle();
    const end = reply.raw.destroyed ? undefined : this.stream.makeWayFor?.(workspaceId);
    if (end) reply.raw.once('close', end);
    if (!this.isPlainRead(context, reply)) return next.handle();
    const asker = { workspaceId, signal: abandonmentOf(reply) };
    return from(this.queue.run(asker, () => lastValueFrom(next.handle())));
  }

  private isPlainRead(context: ExecutionContext, { request }: FastifyReply): boolean {
    const { reflector } = this;
    if (reflector.getAllAndOverride(Timed, [context.getHandler(), context.getClass()]))
      return false;
    return ['GET', 'HEAD'].includes(request.method) || permissionOf(context) === 'read';
  }
}

function abandonmentOf({ raw: response }: FastifyReply): AbortSignal {
  const abandoned = new AbortController();
  const abort = (): void => {
    if (response.writableFinished) return;
    abandoned.abort(new ApiError(400, 'abandoned', 'The connection closed before the answer.'));
  };
  if (response.destroyed) abort();
  else response.once('close', abort);
  return abandoned.signal;
}
