import type { Sql } from './database';

/** Which transactions have committed by now, by the ids that `era_xact_id()` gave them. */
export async function currentSnapshot(sql: Sql): Promise<string> {
  const rows = await sql.query(
    `SELECT format('%s:%s:%s', in_era(pg_snapshot_xmin(taken)), in_era(pg_snapshot_xmax(taken)),
       array_to_string(ARRAY(SELECT in_era(pg_snapshot_xip(taken))), ',')) AS now
     FROM pg_current_snapshot() taken`,
  );
  return (rows as [{ now: string }])[0].now;
}

/** A condition: this transaction had committed by the snapshot in `$?`. */
export function committedBy(xid: string): string {
  return `pg_visible_in_snapshot(${xid}, $?)`;
}
