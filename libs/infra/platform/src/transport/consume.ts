import { applyDecorators, Catch, UseFilters, type RpcExceptionFilter } from '@nestjs/common';
import { EventPattern } from '@nestjs/microservices';
import type { Settings } from '@mailtrail/settings';
import {
  checkRecord,
  parseJsonRecord,
  type FailedRecord,
  type StreamRecord,
} from '@mailtrail/stream';
import { throwError, type Observable } from 'rxjs';
import { z } from 'zod';
import type { ConsumerGroup } from '../lag/subscriptions';

/** What a handler gets an array of. */
export interface Received<T> {
  value: T;
  record: StreamRecord;
}

/** What a handler may say of a batch that it got through. */
export interface BatchResult {
  /** How many records it had nothing to do for. They are no evidence that it works. */
  skipped?: number;
  /** The records that it found to be bad data, to be set aside as dead letters. */
  bad?: FailedRecord[];
}

export interface ConsumerSpec<T = unknown> {
  /** `subscriptionsOf` says which topics it reads. */
  group: ConsumerGroup;
  /** Throws a `BadRecordError` if the record is not what the topic should hold. */
  decode: (record: StreamRecord, settings: Settings) => T;
  /**
   * For a handler that needs its records in order. When one fails, the handler is tried on those
   * behind it with what this gives as its `@Ctx()`, and must then keep nothing of its work.
   */
  startRehearsal?: () => object;
  /** For records that run through different code, so that one working says little of another. */
  kindOf?(value: T): string | undefined;
}

/** Nest would replace the error with a bare "Internal server error", and its type decides its fate. */
@Catch()
class KeepError implements RpcExceptionFilter {
  catch(error: unknown): Observable<never> {
    return throwError(() => error);
  }
}

/**
 * Makes a controller method the handler of a consumer group. It gets a batch of `Received<T>`, in
 * order within each partition and maybe more than once, and may return a `BatchResult`.
 */
export function Consume<T>(spec: ConsumerSpec<T>): MethodDecorator {
  return applyDecorators(EventPattern(spec.group, { spec }), UseFilters(new KeepError()));
}

export function decodeJson<T>(schema: z.ZodType<T>): (record: StreamRecord) => T {
  const compiled = z.compile(schema);
  return ({ value }) => checkRecord(compiled, parseJsonRecord(value));
}
