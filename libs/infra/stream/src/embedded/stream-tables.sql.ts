import type { Sql } from '@mailtrail/database';
import {
  MAX_BATCH_RECORDS,
  type GroupPosition,
  type StreamRecord,
  type NewRecord,
} from '../stream';
import { DEAD_LETTER_RETENTION } from '../retention';
import { decodeBatch, encodeBatch } from './batch-encoding';

const MAX_FETCH_BYTES = 500_000;

/** The topic's row stays locked until the commit, so offsets become visible in order. */
export async function append(sql: Sql, topic: string, records: NewRecord[]): Promise<void> {
  await sql.query(
    `WITH topic AS (
       INSERT INTO log_topics VALUES ($1, $2::int)
       ON CONFLICT (topic) DO UPDATE SET end_offset = log_topics.end_offset + $2::int
       RETURNING end_offset
     )
     INSERT INTO log_batches (topic, first_offset, size, records)
     SELECT $1, end_offset - $2::int, $2::int, $3 FROM topic`,
    [topic, records.length, encodeBatch(records)],
  );
}

export async function join(sql: Sql, group: string, topic: string): Promise<void> {
  await sql.query('INSERT INTO log_offsets VALUES ($1, $2, 0) ON CONFLICT DO NOTHING', [
    topic,
    group,
  ]);
}

const GROUPS_NEXT = 'SELECT next_offset FROM log_offsets WHERE topic = $1 AND consumer_group = $2';
const BATCH_WITH_OFFSET = `SELECT coalesce(max(first_offset), 0) FROM log_batches WHERE topic = $1 AND first_offset <= $2`;

/** The group's next records. */
export function fetchNext(sql: Sql, group: string, topic: string): Promise<StreamRecord[]> {
  return fetchBatches(sql, topic, GROUPS_NEXT, group);
}

export async function fetchFrom(sql: Sql, topic: string, offset: number): Promise<StreamRecord[]> {
  const records = await fetchBatches(sql, topic, BATCH_WITH_OFFSET, offset);
  return records.filter((record) => record.offset >= offset);
}

/** Whole stored batches from the offset that the query `start` gives, and at least one if there is one. */
async function fetchBatches(
  sql: Sql,
  topic: string,
  start: string,
  parameter: string | number,
): Promise<StreamRecord[]> {
  const batches = await sql.query<{ first_offset: string; published_at: string; records: Buffer }>(
    `SELECT first_offset, published_at, records
     FROM (
       SELECT *, sum(size) OVER run AS count, sum(length(records)) OVER run - length(records) AS bytes
       FROM log_batches
       WHERE topic = $1 AND first_offset >= (${start})
       WINDOW run AS (ORDER BY first_offset)
       ORDER BY first_offset
       LIMIT 1000
     ) ahead
     WHERE count <= $3 AND bytes < $4`,
    [topic, parameter, MAX_BATCH_RECORDS, MAX_FETCH_BYTES],
  );
  return batches.flatMap(({ first_offset, published_at, records }) =>
    decodeBatch(records).map(({ key, value, headers = {} }, index) => ({
      topic,
      partition: 0,
      offset: Number(first_offset) + index,
      timestamp: Date.parse(published_at),
      key,
      value,
      headers,
    })),
  );
}

export async function commit(
  sql: Sql,
  group: string,
  { topic, offset }: StreamRecord,
): Promise<void> {
  await sql.query(
    'UPDATE log_offsets SET next_offset = $3 WHERE topic = $1 AND consumer_group = $2',
    [topic, group, offset + 1],
  );
}

export function positions(sql: Sql, group: string, topic: string): Promise<GroupPosition[]> {
  return sql.query(
    `SELECT 0 AS partition,
       greatest(
         (SELECT next_offset FROM log_offsets WHERE topic = $1 AND consumer_group = $2),
         coalesce((SELECT min(first_offset) FROM log_batches WHERE topic = $1), end_offset)
       )::float8 AS next,
       end_offset::float8 AS end
     FROM (SELECT coalesce(max(end_offset), 0) AS end_offset FROM log_topics WHERE topic = $1) topic`,
    [topic, group],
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
