import { Inject, Injectable } from '@nestjs/common';
import { RateCounters, SETTINGS, type RateCounter } from '@mailtrail/platform';
import type { Settings } from '@mailtrail/settings';
import type { FastifyReply } from 'fastify';
import { ApiError } from '../../http/api-error';

const WINDOW_SECONDS = 60;

/**
 * Limits the calls to intake URLs. Only a call that has proved itself counts against its source, so
 * no stranger can use up a provider's allowance, not even from the same address.
 */
@Injectable()
export class CallLimits {
  private readonly counter: RateCounter;

  constructor(
    counters: RateCounters,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {
    this.counter = counters.create('source-rate', WINDOW_SECONDS);
  }

  countProven(sourceId: string, reply: FastifyReply): Promise<void> {
    return this.count(sourceId, 'calls a minute to a source', reply);
  }

  countRefused(reply: FastifyReply): Promise<void> {
    return this.count(reply.request.ip, 'refused calls a minute from an address', reply);
  }

  /** Of the statuses for "not now", 429 is the one that both SNS and Brevo retry. */
  private async count(key: string, what: string, reply: FastifyReply): Promise<void> {
    const limit = this.settings.sourceRateLimit;
    const { count, millisecondsLeft } = await this.counter(key);
    if (count <= limit) return;
    const seconds = Math.ceil(millisecondsLeft / 1000);
    reply.header('Retry-After', seconds);
    const message = `The limit is ${limit} ${what} (MAILTRAIL_SOURCE_RATE_LIMIT). Try again in ${seconds} s.`;
    throw new ApiError(429, 'rate_limited', message);
  }
}
