import { hash } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { SignInError, type PersonRow } from '@mailtrail/people';
import { RateCounters, type RateCounter } from '@mailtrail/platform';
import type { FastifyReply } from 'fastify';
import { ApiError } from '../http/api-error';

const WINDOW_SECONDS = 15 * 60;
const MAX_NEW_PASSWORDS = 10;

/** Limits the guessing of passwords, alike for addresses that are known and those that are not. */
@Injectable()
export class GuessLimits {
  private readonly counter: RateCounter;

  constructor(counters: RateCounters) {
    this.counter = counters.create('guesses', WINDOW_SECONDS);
  }

  /** A guess is counted before it is tried, so that many at once gain nothing, and taken back unless wrong. */
  async try<T>(email: string, reply: FastifyReply, guess: () => Promise<T>): Promise<T> {
    const [person, client] = [hash('sha256', email), reply.request.ip];
    // In this order, one client cannot use up a person's allowance and so lock them out.
    const limits = Object.entries({ [`${person} ${client}`]: 10, [client]: 100, [person]: 50 });
    const counted: string[] = [];
    let isWrong = false;
    try {
      for (const [key, limit] of limits) {
        counted.push(key);
        await this.count(key, limit, 'wrong passwords', reply);
      }
      return await guess();
    } catch (error) {
      isWrong = error instanceof SignInError && error.code === 'wrong_password';
      throw error;
    } finally {
      if (!isWrong) for (const key of counted) await this.counter(key, -1);
    }
  }

  /**
   * A new password is a guess too, since its session opens each workspace in which the address has the
   * same one. Each workspace has its own count, so that none can keep another's person from setting one.
   */
  countNewPassword({ email, workspace_id }: PersonRow, reply: FastifyReply): Promise<void> {
    const key = `${hash('sha256', email)} ${workspace_id}`;
    return this.count(key, MAX_NEW_PASSWORDS, 'new passwords', reply);
  }

  private async count(
    key: string,
    limit: number,
    what: string,
    reply: FastifyReply,
  ): Promise<void> {
    const { count, millisecondsLeft } = await this.counter(key);
    if (count <= limit) return;
    reply.header('Retry-After', Math.ceil(millisecondsLeft / 1000));
    const minutes = Math.ceil(millisecondsLeft / 60_000);
    const message = `There have been too many ${what}. Try again in ${minutes} min.`;
    throw new ApiError(429, 'too_many_guesses', message);
  }
}
