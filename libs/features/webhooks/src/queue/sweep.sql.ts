import { deleteBatch, deleteRows, type Sql } from '@mailtrail/database';
import { IS_WAITING } from './queue-heads.sql';

/** The most rows that one statement removes, so that none holds its locks for long. */
const BATCH = 5000;
const CUTOFF = `now() - $1 * interval '1 ms'`;
/** Time for the attempts and fan-outs that were under way at a deletion to be written. */
const IS_LONG_DELETED = `endpoint.status = 'deleted' AND endpoint.updated_at < now() - interval '5 minutes'`;

export interface Swept {
  /** Deliveries that were given up because they had been due for the whole retention. */
  expired: number;
  hasMore: boolean;
}

/** Removes a batch of each kind of row that is older than `retention`, or whose endpoint is gone. */
export async function sweep(sql: Sql, retention: number): Promise<Swept> {
  const old = (table: string, time: string): Promise<boolean> =>
    deleteBatch(sql, {
      table,
      where: `${time} < ${CUTOFF} ORDER BY ${time}`,
      parameters: [retention],
      limit: BATCH,
    });
  // These tables are indexed by endpoint first, so they are searched an endpoint at a time.
  const byEndpoint = (
    table: string,
    endpoints: string,
    rows: string,
    parameters = [retention],
  ): Promise<number> =>
    deleteRows(
      sql,
      table,
      `SELECT found.ctid FROM webhook_endpoints endpoint, LATERAL (
         SELECT ctid FROM ${table} WHERE endpoint_id = endpoint.id AND ${rows}
         LIMIT ${BATCH} FOR UPDATE SKIP LOCKED
       ) found
       WHERE ${endpoints} LIMIT ${BATCH}`,
      parameters,
    );

  const expired = await byEndpoint(
    'webhook_deliveries',
    `endpoint.status <> 'deleted'`,
    `${IS_WAITING} AND is_replay IN (false, true) AND due_at < ${CUTOFF} ORDER BY is_replay, due_at`,
  );
  const areLeft = [
    await old('webhook_deliveries', 'finished_at'),
    await old('webhook_notices', 'recorded_at'),
    await old('webhook_replays', 'served_at'),
  ];
  const counts = [
    expired,
    await byEndpoint('webhook_attempts', 'true', `attempted_at < ${CUTOFF} ORDER BY attempted_at`),
    await byEndpoint('webhook_attempts', IS_LONG_DELETED, 'true ORDER BY attempted_at', []),
    await byEndpoint('webhook_deliveries', IS_LONG_DELETED, 'true ORDER BY event_id', []),
  ];
  const hasMore = areLeft.includes(true) || counts.includes(BATCH);
  if (!hasMore) await removeSpent(sql);
  return { expired, hasMore };
}

async function removeSpent(sql: Sql): Promise<void> {
  await sql.query('DELETE FROM webhook_secrets WHERE expires_at < now()');
  await sql.query(
    `DELETE FROM webhook_endpoints endpoint
     WHERE ${IS_LONG_DELETED}
       AND NOT EXISTS (SELECT FROM webhook_deliveries WHERE endpoint_id = endpoint.id)
       AND NOT EXISTS (SELECT FROM webhook_attempts WHERE endpoint_id = endpoint.id)`,
  );
}
