import { columns, type Database } from '@mailtrail/database';
import {
  fitsInRecord,
  MAX_RECORD_BYTES,
  replayHeaders,
  type Stream,
  type NewRecord,
} from '@mailtrail/stream';
import { RECORD_COLUMNS, type RecordRow } from './views';

const BATCH_LETTERS = 1000;
const BATCH_BYTES = 5_000_000;

interface DueLetter extends RecordRow {
  id: string;
  consumer_group: string;
  topic: string;
}

/**
 * Puts the oldest letters that are marked for replay back on their topics. `topicsOf` says what each
 * group reads. Answers true if there were any.
 */
export async function publishReplays(
  database: Database,
  stream: Stream,
  topicsOf: ReadonlyMap<string, string[]>,
): Promise<boolean> {
  // It is called all day, and nearly always for nothing.
  const [any] = await database.query('SELECT FROM dead_letters WHERE is_due LIMIT 1');
  if (!any) return false;

  return database.transaction(async (sql) => {
    // No SKIP LOCKED: a second copy waits its turn, and so the records keep their order.
    const due = await sql.query<DueLetter>(
      `SELECT id, consumer_group, topic, ${RECORD_COLUMNS}
       FROM (
         SELECT *, sum(length(value)) OVER (ORDER BY failed_at, record_offset, id) - length(value) AS before
         FROM (
           SELECT * FROM dead_letters WHERE is_due
           ORDER BY failed_at, record_offset LIMIT ${BATCH_LETTERS} FOR UPDATE
         ) oldest
       ) sized
       WHERE before < ${BATCH_BYTES}
       ORDER BY before, failed_at, record_offset`,
    );

    const replays = due.map((letter) => {
      const record = recordOf(letter);
      return { ...letter, record, error: obstacleTo(letter, record, topicsOf) };
    });
    const possible = replays.filter(({ error }) => error === undefined);
    for (const topic of new Set(possible.map(({ topic }) => topic))) {
      await stream.publish(
        topic,
        possible.filter((replay) => replay.topic === topic).map(({ record }) => record),
      );
    }
    await sql.query(
      `UPDATE dead_letters
       SET is_due = false, replay_error = error, replayed_at = CASE WHEN error IS NULL THEN replayed_at END
       FROM unnest($1::uuid[], $2::text[]) AS done (id, error)
       WHERE dead_letters.id = done.id`,
      columns(
        replays,
        ({ id }) => id,
        ({ error }) => error,
      ),
    );
    return true;
  });
}

function recordOf({ key, value, headers, consumer_group, published_at }: DueLetter): NewRecord {
  return {
    key: key ?? undefined,
    value,
    headers: { ...headers, ...replayHeaders(consumer_group, published_at) },
  };
}

function obstacleTo(
  { consumer_group, topic, is_truncated }: DueLetter,
  record: NewRecord,
  topicsOf: ReadonlyMap<string, string[]>,
): string | undefined {
  if (!topicsOf.get(consumer_group)?.includes(topic)) {
    return `${consumer_group} does not read ${topic}; check MAILTRAIL_RAW_TOPICS`;
  }
  if (is_truncated) return 'only the start of the record is stored';
  if (fitsInRecord(record)) return undefined;
  return `the record is over the limit of ${MAX_RECORD_BYTES} bytes; if it is a log, import its value`;
}
