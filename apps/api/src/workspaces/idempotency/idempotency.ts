import {
  Injectable,
  type CallHandler,
  type ExecutionContext,
  type NestInterceptor,
} from '@nestjs/common';
import { Database } from '@mailtrail/database';
import { messageOf } from '@mailtrail/events';
import { Logger } from '@mailtrail/platform';
import { AnswerStore, HOLD, type StoredAnswer } from '@mailtrail/workspaces';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { of, type Observable } from 'rxjs';
import { callerOf, type Caller } from '../../access/caller';
import { ApiError, invalid } from '../../http/api-error';
import { isStreamed, MAX_STREAMED_BYTES, streamOf } from '../../http/bodies';
import { prepareError, toApiError } from '../../http/error-filter';
import { effectOf } from './effect';
import { fingerprinter } from './fingerprint';
import { givesAccess } from './gives-access';
import { KeyedWrite } from './keyed-write';

const KEY = /^[ -~]{1,255}$/;

const IN_PROGRESS = [
  'request_in_progress',
  'A request with this Idempotency-Key is still running.',
] as const;
const INTERRUPTED = [
  'request_interrupted',
  'The first request with this Idempotency-Key was cut off, and may have been carried out. To do it again, use a new key.',
] as const;

/** Makes a write with an Idempotency-Key run once, and gives its repeats the first answer. */
@Injectable()
export class Idempotency implements NestInterceptor {
  private readonly running = new WeakMap<FastifyRequest, KeyedWrite>();
  private readonly replays = new WeakMap<FastifyRequest, StoredAnswer>();

  constructor(
    private readonly store: AnswerStore,
    private readonly database: Database,
    private readonly logger: Logger,
  ) {}

  async intercept(context: ExecutionContext, next: CallHandler): Promise<Observable<unknown>> {
    const request = context.switchToHttp().getRequest<FastifyRequest>();
    const key = request.headers['idempotency-key'];
    const caller = callerOf(request);
    if (key === undefined || !caller || ['GET', 'HEAD'].includes(request.method))
      return next.handle();
    if (typeof key !== 'string' || !KEY.test(key)) {
      throw invalid({ param: 'Idempotency-Key', message: 'expected 1 to 255 ASCII characters' });
    }

    const owned = [...ownerOf(caller, context), key].join('\n');
    const holder = { workspaceId: caller.workspaceId, key: owned, requestId: request.id };
    const fingerprint = fingerprinter(request);
    const effect = effectOf(request);
    const claim = await this.store.claim(holder, effect === 'outside' ? fingerprint() : undefined);
    if (claim.state === 'held') {
      const unit = effect === 'stored' ? this.database.unitOfWork(2 * HOLD) : undefined;
      const write = new KeyedWrite(this.store, holder, fingerprint, unit);
      this.running.set(request, write);
      // Nest binds the route to the context in which `handle` is called.
      return write.run(() => next.handle());
    }
    if (claim.state === 'running') throw new ApiError(409, ...IN_PROGRESS);
    if (claim.state === 'interrupted') throw new ApiError(409, ...INTERRUPTED);

    if (isStreamed(request)) await readThrough(request);
    if (!fingerprint()?.equals(claim.fingerprint)) {
      throw new ApiError(
        409,
        'idempotency_key_reused',
        'This Idempotency-Key was used for a different request.',
      );
    }
    this.replays.set(request, claim.answer);
    return of(undefined);
  }

  /** Sees each answer in its final form, errors too, before the client does. */
  async onSend(request: FastifyRequest, reply: FastifyReply, payload: unknown): Promise<unknown> {
    const replay = this.replays.get(request);
    if (replay) {
      if (replay.contentType) reply.type(replay.contentType);
      reply.code(replay.status).header('Idempotency-Replay', 'true');
      return replay.body;
    }

    const write = this.running.get(request);
    if (!write) return payload;
    this.running.delete(request);
    const contentType = reply.getHeader('content-type') as string | undefined;
    const body = payload ?? '';
    try {
      if (await write.end({ status: reply.statusCode, contentType, body })) return payload;
      return JSON.stringify(prepareError(reply, new ApiError(409, ...IN_PROGRESS)));
    } catch (error) {
      const about = { request_id: request.id };
      if (effectOf(request) !== 'stored') {
        // The work is done, and its caller is better off hearing so.
        this.logger.warn(about, `an answer was not stored: ${messageOf(error)}`);
        return payload;
      }
      const failure = toApiError(error);
      if (failure.status === 500) this.logger.error({ ...about, err: error }, 'a request failed');
      return JSON.stringify(prepareError(reply, failure));
    }
  }
}

/** Who may get the answer again, where that is not the whole workspace. */
function ownerOf({ id, subaccountId }: Caller, context: ExecutionContext): string[] {
  if (givesAccess(context)) return [id];
  return subaccountId === undefined ? [] : ['subaccount', subaccountId];
}

async function readThrough(request: FastifyRequest): Promise<void> {
  let length = 0;
  for await (const chunk of streamOf(request)) {
    length += chunk.length;
    if (length > MAX_STREAMED_BYTES) return;
  }
}
