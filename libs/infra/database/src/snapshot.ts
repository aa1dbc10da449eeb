import type { Sql } from './database';

export async function currentSnapshot(sql: Sql): Promise<string> {
  const rows = await sql.query('SELECT pg_current_snapshot()::text AS now');
  return (rows as [{ now: string }])[0].now;
}

/**
 * A condition: this transaction had committed by the snapshot in `$?`. A row restored from another
 * server can bear a transaction id that this one has yet to reach, and that counts as committed.
 */
export function committedBy(xid: string): string {
  return `(pg_visible_in_snapshot(${xid}, $?) OR ${xid} >= pg_snapshot_xmax(pg_current_snapshot()))`;
}
