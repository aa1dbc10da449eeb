// Latency is measured on a sample. A chosen record carries the time of its raw record from topic to
// topic in a header, and all the others pay nothing.
import { isReplay, type StreamRecord, type NewRecord } from '@mailtrail/stream';
import { Histogram, type Registry } from 'prom-client';

const RAW_TIME = 'mailtrail-raw-time';
const SAMPLE_EVERY = 100;

type Batch = { record: StreamRecord }[];

/** Marks a sample of what was made from some raw records with the time of the oldest of those. */
export function startTiming(raw: Batch, made: NewRecord[]): NewRecord[] {
  let oldest = Infinity;
  for (const { record } of raw) if (!isReplay(record)) oldest = Math.min(oldest, record.timestamp);
  if (oldest === Infinity) return made;
  for (let index = 0; index < made.length; index += SAMPLE_EVERY) {
    mark(made[index] as NewRecord, oldest);
  }
  return made;
}

/** Nothing, unless the record is in the sample. */
export function rawTimeOf(record: StreamRecord): number | undefined {
  const header = record.headers[RAW_TIME];
  return header === undefined || isReplay(record) ? undefined : Number(header) || undefined;
}

export class PipelineLatency {
  private readonly histogram: Histogram<'stage'>;

  constructor(registry: Registry) {
    this.histogram = new Histogram({
      name: 'mailtrail_end_to_end_seconds',
      help: 'From a raw record to its stored event, and to its delivered webhook. A sample.',
      labelNames: ['stage'],
      buckets: [0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 15, 60, 300, 1800],
      registers: [registry],
    });
  }

  observe(stage: 'stored' | 'webhook', rawTime: number): void {
    this.histogram.observe({ stage }, Math.max(0, Date.now() - rawTime) / 1000);
  }

  /** Times the marked observations of a batch, and hands each mark on to its message's events. */
  stored(observations: Batch, events: NewRecord[]): NewRecord[] {
    const times = new Map<string | undefined, number>();
    for (const { record } of observations) {
      const time = rawTimeOf(record);
      if (time === undefined) continue;
      this.observe('stored', time);
      times.set(record.key, time);
    }
    for (const event of events) {
      const time = times.get(event.key);
      if (time !== undefined) mark(event, time);
    }
    return events;
  }
}

function mark(record: NewRecord, time: number): void {
  record.headers = { ...record.headers, [RAW_TIME]: String(time) };
}
