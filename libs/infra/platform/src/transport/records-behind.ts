import { recordsFor, type Stream, type StreamRecord } from '@mailtrail/stream';

/** Few, since each of them is handled a second time when its turn comes. */
const RUN_LENGTH = 200;
/** The most that one look reads, so that a consumer can stop or rebalance between two. */
const RECORDS_PER_LOOK = 50_000;

export type Reader = Pick<Stream, 'positions' | 'read'>;
export interface Subscription {
  group: string;
  topics: string[];
}

/**
 * Reads the records that wait for a group behind one batch, in any partition, and commits nothing.
 * Each look goes on from where the last one ended.
 */
export class RecordsBehind {
  /** Whether the last look saw all that there was. */
  isAtEnd = false;
  private readonly nextOffsets = new Map<string, number>();

  constructor(
    private readonly stream: Reader,
    private readonly subscription: Subscription,
    batch: StreamRecord[],
  ) {
    for (const record of batch) this.pass(record);
  }

  /** A run counts as seen once the next is asked for, so one that fails with an outage comes again. */
  async *look(): AsyncGenerator<StreamRecord[]> {
    const { group, topics } = this.subscription;
    let allowance = RECORDS_PER_LOOK;
    this.isAtEnd = false;
    for (const topic of topics) {
      for (const { partition, next, end } of await this.stream.positions(group, topic)) {
        const offset = (): number =>
          Math.max(next, this.nextOffsets.get(keyOf({ topic, partition })) ?? 0);
        while (offset() < end) {
          if (allowance <= 0) return;
          const records = await this.stream.read(topic, partition, offset());
          if (records.length === 0) break;
          allowance -= records.length;
          for (let start = 0; start < records.length; start += RUN_LENGTH) {
            const run = records.slice(start, start + RUN_LENGTH);
            yield recordsFor(group, run);
            for (const record of run) this.pass(record);
          }
        }
      }
    }
    this.isAtEnd = true;
  }

  private pass(record: StreamRecord): void {
    this.nextOffsets.set(keyOf(record), record.offset + 1);
  }
}

function keyOf({ topic, partition }: Pick<StreamRecord, 'topic' | 'partition'>): string {
  return `${topic} ${partition}`;
}
