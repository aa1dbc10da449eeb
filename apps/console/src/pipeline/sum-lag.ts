import type { ItemOf, LagList } from '../api/types';

/** A group that has left a record waiting for so many seconds is behind. */
const BEHIND = 30;

export interface TopicLag {
  topic: string;
  group: string;
  partitions: number;
  published: number;
  waiting: number;
  /** The age of the oldest record that is waiting. */
  seconds: number;
  state: 'idle' | 'working' | 'behind';
}

/** One row for each group on each topic. The worst partition gives the age. */
export function sumLag(partitions: ItemOf<LagList>[]): TopicLag[] {
  const rows = new Map<string, TopicLag>();
  for (const { topic, group, end_offset, lag_records, lag_seconds } of partitions) {
    const row = rows.get(`${topic} ${group}`);
    const waiting = (row?.waiting ?? 0) + lag_records;
    const seconds = Math.max(row?.seconds ?? 0, lag_seconds);
    rows.set(`${topic} ${group}`, {
      topic,
      group,
      partitions: (row?.partitions ?? 0) + 1,
      published: (row?.published ?? 0) + end_offset,
      waiting,
      seconds,
      state: waiting === 0 ? 'idle' : seconds < BEHIND ? 'working' : 'behind',
    });
  }
  return [...rows.values()];
}
