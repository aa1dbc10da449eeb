import { OutageError } from '@mailtrail/events';
import type { GroupPosition, Stream } from '@mailtrail/stream';
import { z } from 'zod';
import { shared } from '../shared';
import { within } from '../within';

const TIME_LIMIT = 4000;
const POSITIONS_LIMIT = 1500;
const PEEK_LIMIT = 2000;

export const partitionLagSchema = z.object({
  group: z.string(),
  topic: z.string(),
  partition: z.int(),
  next_offset: z.int().describe('The first record that the group has not committed.'),
  end_offset: z.int().describe('The offset that the next record published will get.'),
  lag_records: z.int(),
  lag_seconds: z.number().describe('The age of the record at `next_offset`; 0 with no lag.'),
});

export type PartitionLag = z.output<typeof partitionLagSchema>;

/** The oldest record that a group has yet to consume in one partition. */
interface Head {
  offset: number;
  since: number;
  isDated: boolean;
}

/** Asks the stream, not the consumers, and so also knows of those that are dead or frozen. */
export class Lag {
  private readonly heads = new Map<string, Head>();
  private readonly measureOnce = shared(() => this.measureAll());

  constructor(
    private readonly stream: Stream,
    private readonly subscriptions: () => [group: string, topics: string[]][],
  ) {}

  async measure(): Promise<PartitionLag[]> {
    const lags = await within(TIME_LIMIT, this.measureOnce());
    if (lags) return lags;
    throw new OutageError('The stream', `no answer in ${TIME_LIMIT / 1000} seconds`);
  }

  private async measureAll(): Promise<PartitionLag[]> {
    const measuring = this.subscriptions().flatMap(([group, topics]) =>
      topics.map(async (topic) => {
        const positions = await this.positionsOf(group, topic);
        positions.sort((a, b) => a.partition - b.partition);
        return Promise.all(positions.map((position) => this.lagAt(group, topic, position)));
      }),
    );
    return (await Promise.all(measuring)).flat();
  }

  /** Lag grows when PostgreSQL is down or hangs, so it must not depend on it. */
  private async positionsOf(group: string, topic: string): Promise<GroupPosition[]> {
    const asking = this.stream.positions(group, topic).catch((error: unknown) => {
      if (error instanceof OutageError && error.dependency === 'PostgreSQL') return undefined;
      throw error;
    });
    return (await within(POSITIONS_LIMIT, asking)) ?? this.stream.committedPositions(group, topic);
  }

  private async lagAt(
    group: string,
    topic: string,
    position: GroupPosition,
  ): Promise<PartitionLag> {
    const { partition, next, end } = position;
    const since = next < end ? await this.waitingSince(group, topic, position) : Infinity;
    return {
      group,
      topic,
      partition,
      next_offset: next,
      end_offset: end,
      lag_records: Math.max(0, end - next),
      lag_seconds: Math.max(0, Date.now() - since) / 1000,
    };
  }

  /**
   * A record that has no time, a time in the future, or cannot be read at all, counts from when it
   * was first seen waiting. It may be the very reason that its consumer is stuck.
   */
  private async waitingSince(
    group: string,
    topic: string,
    { partition, next }: GroupPosition,
  ): Promise<number> {
    const key = `${group} ${topic} ${partition}`;
    let head = this.heads.get(key);
    if (head?.offset !== next) {
      head = { offset: next, since: Date.now(), isDated: false };
      this.heads.set(key, head);
    }
    if (!head.isDated) {
      const peeking = this.stream.timeAt(topic, partition, next).catch(() => undefined);
      const time = await within(PEEK_LIMIT, peeking);
      head.since = Math.min(head.since, time ?? Infinity);
      head.isDated = time !== undefined;
    }
    return head.since;
  }
}
