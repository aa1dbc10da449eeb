import { LOCKS, type Sql } from '@mailtrail/database';

/** Batches of logs run side by side. Linking runs alone, or each could miss the other's news. */
export async function lockDirectory(
  sql: Sql,
  workspaceId: string,
  isAlone: boolean,
): Promise<void> {
  const lock = isAlone ? 'pg_advisory_xact_lock' : 'pg_advisory_xact_lock_shared';
  await sql.query(`SELECT ${lock}($1, hashtext($2))`, [LOCKS.directory, workspaceId]);
}
