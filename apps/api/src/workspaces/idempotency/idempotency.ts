import {
  Injectable,
  type CallHandler,
  type ExecutionContext,
  type NestInterceptor,
} from '@nestjs/common';
import { messageOf } from '@mailtrail/events';
import { Logger } from '@mailtrail/platform';
import { AnswerStore, HOLD, type Holder, type StoredAnswer } from '@mailtrail/workspaces';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { of, type Observable } from 'rxjs';
import { ApiError, invalid } from '../../http/api-error';
import { isStreamed, MAX_STREAMED_BYTES, streamOf } from '../../http/bodies';
import { keyOf } from '../../http/key-guard';
import { fingerprinter } from './fingerprint';

const KEY = /^[ -~]{1,255}$/;

interface Running {
  holder: Holder;
  fingerprint: () => Buffer | undefined;
  renewal: NodeJS.Timeout;
}

/** Makes a write with an Idempotency-Key run once, and gives its repeats the first answer. */
@Injectable()
export class Idempotency implements NestInterceptor {
  private readonly running = new WeakMap<FastifyRequest, Running>();
  private readonly replays = new WeakMap<FastifyRequest, StoredAnswer>();

  constructor(
    private readonly store: AnswerStore,
    private readonly logger: Logger,
  ) {}

  async intercept(context: ExecutionContext, next: CallHandler): Promise<Observable<unknown>> {
    const request = context.switchToHttp().getRequest<FastifyRequest>();
    const key = request.headers['idempotency-key'];
    const workspaceId = keyOf(request)?.workspace_id;
    if (key === undefined || !workspaceId || ['GET', 'HEAD'].includes(request.method))
      return next.handle();
    if (typeof key !== 'string' || !KEY.test(key)) {
      throw invalid({ param: 'Idempotency-Key', message: 'expected 1 to 255 ASCII characters' });
    }

    const holder = { workspaceId, key, requestId: request.id };
    const fingerprint = fingerprinter(request);
    const claim = await this.store.claim(holder);
    if (claim.state === 'held') {
      const renewal = setInterval(
        () => void this.store.renew(holder).catch(() => undefined),
        HOLD / 3,
      ).unref();
      this.running.set(request, { holder, fingerprint, renewal });
      return next.handle();
    }
    if (claim.state === 'running') {
      throw new ApiError(
        409,
        'request_in_progress',
        'A request with this Idempotency-Key is still running.',
      );
    }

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

    const running = this.running.get(request);
    if (!running) return payload;
    this.running.delete(request);
    clearInterval(running.renewal);
    try {
      const fingerprint = running.fingerprint();
      const body = payload ?? '';
      // The others invite a retry, which must not get the same answer for a day.
      const isFinal = reply.statusCode < 500 && reply.statusCode !== 429;
      if (fingerprint && typeof body === 'string' && isFinal) {
        const contentType = reply.getHeader('content-type') as string | undefined;
        await this.store.keep(running.holder, fingerprint, {
          status: reply.statusCode,
          contentType,
          body,
        });
      } else {
        await this.store.release(running.holder);
      }
    } catch (error) {
      // The work is done, and its caller is better off hearing so.
      this.logger.warn({ request_id: request.id }, `an answer was not stored: ${messageOf(error)}`);
    }
    return payload;
  }
}

async function readThrough(request: FastifyRequest): Promise<void> {
  let length = 0;
  for await (const chunk of streamOf(request)) {
    length += chunk.length;
    if (length > MAX_STREAMED_BYTES) return;
  }
}
