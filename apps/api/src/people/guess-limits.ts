import { hash } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { RateCounters, type RateCounter } from '@mailtrail/platform';
import type { FastifyReply } from 'fastify';
import { ApiError } from '../http/api-error';

const WINDOW_SECONDS = 15 * 60;

/** Limits wrong passwords, alike for addresses that are known and those that are not. */
@Injectable()
export class GuessLimits {
  private readonly counter: RateCounter;

  constructor(counters: RateCounters) {
    this.counter = counters.create('guesses', WINDOW_SECONDS);
  }

  /** A guess is counted before it is tried, so that many at once gain nothing, and taken back if right. */
  async try<T>(email: string, reply: FastifyReply, guess: () => Promise<T>): Promise<T> {
    const [person, client] = [hash('sha256', email), reply.request.ip];
    // In this order, one client cannot use up a person's allowance and so lock them out.
    const limits = Object.entries({ [`${person} ${client}`]: 10, [client]: 100, [person]: 50 });
    for (const [key, limit] of limits) {
      const { count, millisecondsLeft } = await this.counter(key);
      if (count <= limit) continue;
      reply.header('Retry-After', Math.ceil(millisecondsLeft / 1000));
      const minutes = Math.ceil(millisecondsLeft / 60_000);
      const message = `There have been too many wrong passwords. Try again in ${minutes} min.`;
      throw new ApiError(429, 'too_many_guesses', message);
    }
    const result = await guess();
    for (const [key] of limits) await this.counter(key, -1);
    return result;
  }
}
