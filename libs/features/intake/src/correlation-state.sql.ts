import { deleteBatch, LOCKS, type Sql } from '@mailtrail/database';
import { uuidOf } from '@mailtrail/events';
import type { StateChange } from '@mailtrail/sources';

/** Twice the five days that Postfix keeps a message in its queue by default. */
const LIFETIME_DAYS = 10;
const EXPIRY_BATCH = 10_000;

/** Held until the transaction ends. It matters in a rebalance, and when a host's lines are scattered. */
export async function lockScope(sql: Sql, workspaceId: string, scope: string): Promise<void> {
  await sql.query('SELECT pg_advisory_xact_lock($1, hashtext($2))', [
    LOCKS.correlation,
    workspaceId + scope,
  ]);
}

export interface StateRow {
  key: string;
  /** JSON. It is empty in a row that only holds a key's place, and no such row is ever committed. */
  value: string;
  /** The transaction that wrote the row. So every writer changes it, an erasure too. */
  version: string;
}

export function loadState(sql: Sql, workspaceId: string, keys: string[]): Promise<StateRow[]> {
  return sql.query<StateRow>(
    `SELECT key, value, xmin::text AS version FROM correlation_state
     WHERE workspace_id = $1 AND key = ANY ($2)`,
    [uuidOf(workspaceId), keys],
  );
}

/** Locks keys in the order in which `saveState` does. One that has no row gets an empty one. */
export async function lockKeys(sql: Sql, workspaceId: string, keys: string[]): Promise<void> {
  if (keys.length === 0) return;
  await sql.query(
    `INSERT INTO correlation_state (workspace_id, key, value)
     SELECT $1, key, '' FROM unnest($2::text[]) AS key ORDER BY key COLLATE "C"
     ON CONFLICT (workspace_id, key) DO UPDATE SET value = '' WHERE false`,
    [uuidOf(workspaceId), keys],
  );
}

/**
 * Writes the changes, and empties the rows that are to go. Answers false if another writer has made,
 * changed or deleted one of them since `versions` were loaded. The transaction must then be undone.
 */
export async function saveState(
  sql: Sql,
  workspaceId: string,
  changes: Map<string, StateChange>,
  versions: Map<string, string>,
): Promise<boolean> {
  if (changes.size === 0) return true;
  // JSON has no line breaks, and as the elements of an array its every quote would need escaping.
  const values = Array.from(changes.values(), ({ value }) =>
    value === undefined ? '' : JSON.stringify(value),
  ).join('\n');
  const [saved] = await sql.query<{ count: number }>(
    `WITH saved AS (
       INSERT INTO correlation_state AS stored (workspace_id, key, value)
       SELECT $1, key, coalesce(value, '')
       FROM unnest($2::text[], string_to_array($3, E'\\n')) AS change (key, value)
       ORDER BY key COLLATE "C"
       ON CONFLICT (workspace_id, key) DO UPDATE SET value = excluded.value, touched_on = current_date
       WHERE stored.xmin::text = $4::jsonb ->> stored.key
       RETURNING key, xmax = 0 AS is_inserted
     )
     SELECT count(*)::int FROM saved WHERE NOT (is_inserted AND $4::jsonb ? key)`,
    [
      uuidOf(workspaceId),
      [...changes.keys()],
      values,
      JSON.stringify(Object.fromEntries(versions)),
    ],
  );
  return saved?.count === changes.size;
}

export async function deleteEmptyRows(
  sql: Sql,
  workspaceId: string,
  keys: string[],
): Promise<void> {
  if (keys.length === 0) return;
  await sql.query(
    `DELETE FROM correlation_state WHERE workspace_id = $1 AND key = ANY ($2) AND value = ''`,
    [uuidOf(workspaceId), keys],
  );
}

/** Starts the lifetime of some rows anew. */
export async function keepState(sql: Sql, workspaceId: string, keys: string[]): Promise<void> {
  if (keys.length === 0) return;
  await sql.query(
    `UPDATE correlation_state SET touched_on = current_date
     WHERE workspace_id = $1 AND key = ANY ($2) AND touched_on < current_date`,
    [uuidOf(workspaceId), keys],
  );
}

/** Deletes some state that no line has touched for its lifetime. Answers true if there may be more. */
export function expireState(sql: Sql): Promise<boolean> {
  const where = `touched_on < current_date - ${LIFETIME_DAYS}`;
  return deleteBatch(sql, { table: 'correlation_state', where, limit: EXPIRY_BATCH });
}
