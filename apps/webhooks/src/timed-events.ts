import { Injectable } from '@nestjs/common';
import { uuidOf, type EmailEvent } from '@mailtrail/events';
import { PipelineLatency, rawTimeOf, type Received } from '@mailtrail/platform';

const MAX_EVENTS = 10_000;

/**
 * Keeps the raw times of the sampled events until their first delivery. They are in memory only, so
 * an event that another copy delivers drops out of the sample.
 */
@Injectable()
export class TimedEvents {
  private readonly rawTimes = new Map<string, number>();

  constructor(private readonly latency: PipelineLatency) {}

  expect(batch: Received<EmailEvent>[]): void {
    for (const { value, record } of batch) {
      const time = rawTimeOf(record);
      if (time !== undefined) this.rawTimes.set(uuidOf(value.id), time);
    }
    for (const oldest of this.rawTimes.keys()) {
      if (this.rawTimes.size <= MAX_EVENTS) break;
      this.rawTimes.delete(oldest);
    }
  }

  delivered(eventUuid: string): void {
    const time = this.rawTimes.get(eventUuid);
    if (time === undefined) return;
    this.rawTimes.delete(eventUuid);
    this.latency.observe('webhook', time);
  }
}
