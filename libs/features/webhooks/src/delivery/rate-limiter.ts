import { Injectable } from '@nestjs/common';
import { RateCounters, type RateCounter } from '@mailtrail/platform';

/** Counts each endpoint's attempts by the second. */
@Injectable()
export class RateLimiter {
  private readonly counter: RateCounter;

  constructor(counters: RateCounters) {
    this.counter = counters.create('webhook-rate', 1);
  }

  /** Zero if an attempt may start now, or else the milliseconds until it is worth asking again. */
  async take(endpointId: string, limit: number): Promise<number> {
    const { count, millisecondsLeft } = await this.counter(endpointId);
    return count <= limit ? 0 : millisecondsLeft;
  }
}
