import type { Sql } from '@mailtrail/database';

/** The copies that the relay has yet to take, over all workspaces. */
export async function countQueuedCopies(sql: Sql): Promise<number> {
  const [row] = await sql.query<{ count: number }>('SELECT count(*)::int FROM queued_copies');
  return row?.count ?? 0;
}
