import type { Database } from '@mailtrail/database';
import { OutageError } from '@mailtrail/events';
import { jsonRecord, type Stream } from '@mailtrail/stream';

const BATCH = 5000;
const STOP_LIMIT = 2000;

export interface Outbox<Event> {
  /** It has the columns `position` and `event`. */
  table: string;
  topic: string;
  keyOf: (event: Event) => string;
}

/**
 * Publishes the oldest rows of an outbox, in order. Answers true if more may be waiting. Soon after
 * `stopping`, it waits no longer for the stream, and the rows stay.
 */
export async function drainOutbox<Event extends object>(
  database: Database,
  stream: Stream,
  { table, topic, keyOf }: Outbox<Event>,
  stopping?: AbortSignal,
): Promise<boolean> {
  const [any] = await database.query(`SELECT FROM ${table} LIMIT 1`);
  if (!any) return false;

  return database.transaction(async (sql) => {
    // Another process may be at it, and frozen or waiting for the stream. A stop must not wait for that.
    await sql.query(`SET LOCAL lock_timeout = ${STOP_LIMIT}`);
    const rows = await sql.query<{ event: Event }>(
      `WITH taken AS (
         DELETE FROM ${table}
         WHERE position IN (SELECT position FROM ${table} ORDER BY position LIMIT ${BATCH} FOR UPDATE)
         RETURNING *
       )
       SELECT event FROM taken ORDER BY position`,
    );
    if (rows.length === 0) return false;
    const records = rows.map(({ event }) => jsonRecord(keyOf(event), event));
    await unlessStopped(stream.publish(topic, records), stopping);
    return rows.length === BATCH;
  });
}

function unlessStopped(publishing: Promise<void>, stopping?: AbortSignal): Promise<void> {
  return new Promise((resolve, reject) => {
    const giveUpSoon = (): void => {
      const giveUp = (): void => reject(new OutageError('Kafka', { message: 'no answer in time' }));
      setTimeout(giveUp, STOP_LIMIT).unref();
    };
    if (stopping?.aborted) giveUpSoon();
    else stopping?.addEventListener('abort', giveUpSoon);
    void publishing
      .then(resolve, reject)
      .then(() => stopping?.removeEventListener('abort', giveUpSoon));
  });
}
