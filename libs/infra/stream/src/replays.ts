// A replayed dead letter goes back on its own topic, which other groups may read as well.
import type { StreamRecord } from './stream';

const GROUP = 'mailtrail-replay-group';
const TIME = 'mailtrail-replay-time';

/**
 * The first timestamp travels in a header. As the record's own it would show as lag, and Kafka
 * could expire the record before it is read.
 */
export function replayHeaders(group: string, firstPublishedAt: string): Record<string, string> {
  return { [GROUP]: group, [TIME]: firstPublishedAt };
}

export function isReplay({ headers }: StreamRecord): boolean {
  return headers[GROUP] !== undefined;
}

/** Leaves out what is replayed for other groups, and gives this group's replays their first time. */
export function recordsFor(group: string, records: StreamRecord[]): StreamRecord[] {
  if (!records.some(isReplay)) return records;
  return records.flatMap((record) => {
    if (!isReplay(record)) return record;
    if (record.headers[GROUP] !== group) return [];
    const first = Date.parse(record.headers[TIME] ?? '');
    return { ...record, timestamp: first > 0 ? first : record.timestamp };
  });
}
