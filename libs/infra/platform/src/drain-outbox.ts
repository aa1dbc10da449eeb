import type { Database } from '@mailtrail/database';
import { jsonRecord, type Stream } from '@mailtrail/stream';

const BATCH = 5000;

export interface Outbox<Event> {
  /** It has the columns `position` and `event`. */
  table: string;
  topic: string;
  keyOf: (event: Event) => string;
}

/** Publishes the oldest rows of an outbox, in order. Answers true if more may be waiting. */
export async function drainOutbox<Event extends object>(
  database: Database,
  stream: Stream,
  { table, topic, keyOf }: Outbox<Event>,
): Promise<boolean> {
  const [any] = await database.query(`SELECT FROM ${table} LIMIT 1`);
  if (!any) return false;

  return database.transaction(async (sql) => {
    const rows = await sql.query<{ event: Event }>(
      `WITH taken AS (
         DELETE FROM ${table}
         WHERE position IN (SELECT position FROM ${table} ORDER BY position LIMIT ${BATCH} FOR UPDATE)
         RETURNING *
       )
       SELECT event FROM taken ORDER BY position`,
    );
    if (rows.length === 0) return false;
    await stream.publish(
      topic,
      rows.map(({ event }) => jsonRecord(keyOf(event), event)),
    );
    return rows.length === BATCH;
  });
}
