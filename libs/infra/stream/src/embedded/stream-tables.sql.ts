import type { Sql } from '@mailtrail/database';
import { MAX_BATCH_RECORDS, type GroupPosition, type StreamRecord } from '../stream';
import { DEAD_LETTER_RETENTION } from '../retention';
import { COMMON_LANE, type BatchOutline, type Place } from './backlog';
import { decodeBatch, encodeBatch } from './batch-encoding';
import type { NewBatch } from './cut-into-batches';

const MAX_READ_BYTES = 500_000;
/** About how much snappy shrinks records. The first release did not store their size. */
const COMPRESSION = 6;

interface StoredBatch {
  first_offset: string;
  published_at: string;
  records: Buffer;
}

/** The topic's row stays locked until the commit, so offsets become visible in order. */
export async function append(sql: Sql, topic: string, batches: NewBatch[]): Promise<void> {
  let total = 0;
  const values = batches.map(({ lane, records, bytes }) => {
    total += records.length;
    return [total - records.length, records.length, lane, bytes, encodeBatch(records)];
  });
  // In an array, the records would travel as text.
  const rows = values.map((row, index) => {
    const types = ['int', 'int', 'text', 'int', 'bytea'];
    return `(${types.map((type, at) => `$${3 + index * row.length + at}::${type}`).join(', ')})`;
  });
  await sql.query(
    `WITH topic AS (
       INSERT INTO log_topics VALUES ($1, $2::int)
       ON CONFLICT (topic) DO UPDATE SET end_offset = log_topics.end_offset + $2::int
       RETURNING end_offset
     )
     INSERT INTO log_batches (topic, first_offset, size, lane, bytes, records)
     SELECT $1, end_offset - $2::int + start, size, lane, bytes, records
     FROM topic, (VALUES ${rows.join(', ')}) AS batch (start, size, lane, bytes, records)`,
    [topic, total, ...values.flat()],
  );
}

export async function join(sql: Sql, group: string, topic: string): Promise<Place> {
  const [place] = await sql.query<Place>(
    `INSERT INTO log_offsets VALUES ($1, $2, 0)
     ON CONFLICT (topic, consumer_group) DO UPDATE SET topic = $1
     RETURNING next_offset::float8 AS next, ahead`,
    [topic, group],
  );
  return place as Place;
}

export function outlinesFrom(
  sql: Sql,
  topic: string,
  offset: number,
  limit: number,
): Promise<BatchOutline[]> {
  return sql.query(
    `SELECT lane, first_offset::float8 AS offset, size,
       coalesce(bytes, length(records) * ${COMPRESSION}) AS bytes
     FROM log_batches WHERE topic = $1 AND first_offset >= $2
     ORDER BY first_offset LIMIT $3`,
    [topic, offset, limit],
  );
}

export async function fetchBatches(
  sql: Sql,
  topic: string,
  outlines: BatchOutline[],
): Promise<StreamRecord[]> {
  const batches = await sql.query<StoredBatch>(
    `SELECT first_offset, published_at, records FROM log_batches
     WHERE topic = $1 AND first_offset = ANY ($2) ORDER BY first_offset`,
    [topic, outlines.map(({ offset }) => offset)],
  );
  return recordsIn(topic, batches);
}

/** Some records from an offset on, in whichever lanes, and at least one if there is one. */
export async function fetchFrom(sql: Sql, topic: string, offset: number): Promise<StreamRecord[]> {
  const batches = await sql.query<StoredBatch>(
    `SELECT first_offset, published_at, records
     FROM (
       SELECT *, sum(size) OVER run AS count, sum(length(records)) OVER run - length(records) AS before
       FROM log_batches
       WHERE topic = $1 AND first_offset >= (
         SELECT coalesce(max(first_offset), 0) FROM log_batches WHERE topic = $1 AND first_offset <= $2
       ) AND first_offset + size > $2
       WINDOW run AS (ORDER BY first_offset)
       ORDER BY first_offset
       LIMIT 1000
     ) ahead
     WHERE count <= $3 AND before < $4`,
    [topic, offset, MAX_BATCH_RECORDS, MAX_READ_BYTES],
  );
  return recordsIn(topic, batches).filter((record) => record.offset >= offset);
}

function recordsIn(topic: string, batches: StoredBatch[]): StreamRecord[] {
  return batches.flatMap(({ first_offset, published_at, records }) => {
    const [first, timestamp] = [Number(first_offset), Date.parse(published_at)];
    return decodeBatch(records).map(({ key, value, headers = {} }, index) => ({
      topic,
      partition: 0,
      offset: first + index,
      timestamp,
      key,
      value,
      headers,
    }));
  });
}

export async function commit(sql: Sql, group: string, topic: string, place: Place): Promise<void> {
  await sql.query(
    'UPDATE log_offsets SET (next_offset, ahead) = ($3, $4) WHERE topic = $1 AND consumer_group = $2',
    [topic, group, place.next, JSON.stringify(place.ahead)],
  );
}

/** `next` is the first record that the group has yet to consume, of those that may be the workspace's. */
export function positions(
  sql: Sql,
  group: string,
  topic: string,
  workspaceId?: string,
): Promise<GroupPosition[]> {
  return sql.query(
    `SELECT 0 AS partition,
       coalesce((
         SELECT first_offset FROM log_batches
         WHERE topic = $1 AND first_offset >= coalesce(next_offset, 0)
           AND first_offset >= coalesce((ahead ->> lane)::bigint, 0)
           AND ($3::text IS NULL OR lane IN ($3, $4))
         ORDER BY first_offset LIMIT 1
       ), end_offset)::float8 AS next,
       end_offset::float8 AS end
     FROM (SELECT coalesce(max(end_offset), 0) AS end_offset FROM log_topics WHERE topic = $1) topic
       LEFT JOIN log_offsets ON log_offsets.topic = $1 AND consumer_group = $2`,
    [topic, group, workspaceId, COMMON_LANE],
  );
}

export async function timeAt(sql: Sql, topic: string, offset: number): Promise<number | undefined> {
  const [batch] = await sql.query<{ published_at: string; has_it: boolean }>(
    `SELECT published_at, $2 < first_offset + size AS has_it FROM log_batches
     WHERE topic = $1 AND first_offset <= $2
     ORDER BY first_offset DESC LIMIT 1`,
    [topic, offset],
  );
  return batch?.has_it ? Date.parse(batch.published_at) : undefined;
}

/** Drops what every group has consumed, and old records of topics that no group reads. */
export async function trim(sql: Sql, unreadRetention: number): Promise<void> {
  await sql.query(
    `DELETE FROM log_batches
     USING (
       SELECT topic, min(next_offset) AS consumed
       FROM log_topics LEFT JOIN log_offsets USING (topic)
       GROUP BY topic
     ) progress
     WHERE log_batches.topic = progress.topic
       AND coalesce(first_offset < consumed, published_at < now() - $1 * interval '1 millisecond')`,
    [unreadRetention],
  );
}

/** Does now what the next trim would do, for a caller that must know it done. */
export function dropConsumed(sql: Sql): Promise<void> {
  return trim(sql, DEAD_LETTER_RETENTION);
}
