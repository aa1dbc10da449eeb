import { storableText, TOPICS, type DeadLetter } from '@mailtrail/events';
import { jsonRecord, type Stream, type StreamRecord } from './stream';

/** With base64 and the letter around it, this much of a value still fits in a record. */
const PART_BYTES = 500_000;
/** In characters, over all headers. JSON may spend six bytes on each. */
const HEADER_ROOM = 30_000;

export interface FailedRecord {
  record: StreamRecord;
  reason: string;
}

/** Sets records aside, whole, with why and where from. */
export function publishDeadLetters(
  stream: Stream,
  group: string,
  failures: FailedRecord[],
): Promise<void> {
  const letters = failures.flatMap((failure) => lettersFor(group, failure));
  return stream.publish(
    TOPICS.deadLetters,
    letters.map((letter) => jsonRecord(letter.topic, letter)),
  );
}

function lettersFor(group: string, { record, reason }: FailedRecord): DeadLetter[] {
  const parts = Math.max(1, Math.ceil(record.value.length / PART_BYTES));
  const headers = headersThatFit(record);
  return Array.from({ length: parts }, (_, index) => ({
    reason: storableText(reason, 1000),
    failed_at: new Date().toISOString(),
    group,
    topic: record.topic,
    partition: record.partition,
    offset: String(record.offset),
    timestamp: new Date(Math.min(record.timestamp, Date.UTC(9999, 0))).toISOString(),
    key: record.key && storableText(record.key, 1024),
    headers,
    value: record.value.toString('base64', index * PART_BYTES, (index + 1) * PART_BYTES),
    part: index + 1,
    parts,
  }));
}

/**
 * A letter that could not be published would block the partition after all. Mailtrail's own headers
 * get their room first, since a replay without them could reach another workspace.
 */
function headersThatFit({ headers }: StreamRecord): Record<string, string> {
  const rank = ([name, value]: [string, string]): number =>
    (name.startsWith('mailtrail-') ? 0 : HEADER_ROOM) + value.length;
  let room = HEADER_ROOM;
  const kept = Object.entries(headers)
    .sort((a, b) => rank(a) - rank(b))
    .filter(([name, value]) => (room -= name.length + value.length + 1) >= 0);
  return Object.fromEntries(
    kept.map(([name, value]) => [storableText(name, Infinity), storableText(value, Infinity)]),
  );
}
