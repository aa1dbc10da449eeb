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

export async function loadState(
  sql: Sql,
  workspaceId: string,
  keys: string[],
): Promise<Map<string, unknown>> {
  const rows = await sql.query<{ key: string; value: string }>(
    'SELECT key, value FROM correlation_state WHERE workspace_id = $1 AND key = ANY ($2)',
    [uuidOf(workspaceId), keys],
  );
  return new Map(rows.map(({ key, value }) => [key, JSON.parse(value)]));
}

export async function saveState(
  sql: Sql,
  workspaceId: string,
  changes: Map<string, StateChange>,
): Promise<void> {
  if (changes.size === 0) return;
  // JSON has no line breaks, and as the elements of an array its every quote would need escaping.
  const values = Array.from(changes.values(), ({ value }) =>
    value === undefined ? '' : JSON.stringify(value),
  ).join('\n');
  await sql.query(
    `WITH changes AS (
       SELECT * FROM unnest($2::text[], string_to_array($3, E'\\n', '')) AS change (key, value)
     ),
     deleted AS (
       DELETE FROM correlation_state
       WHERE workspace_id = $1 AND key = ANY (ARRAY(SELECT key FROM changes WHERE value IS NULL))
     )
     INSERT INTO correlation_state (workspace_id, key, value)
     SELECT $1, key, value FROM changes WHERE value IS NOT NULL ORDER BY key COLLATE "C"
     ON CONFLICT (workspace_id, key) DO UPDATE SET value = excluded.value, touched_on = current_date`,
    [uuidOf(workspaceId), [...changes.keys()], values],
  );
}

/** Deletes some state that no line has touched for its lifetime. Answers true if there may be more. */
export function expireState(sql: Sql): Promise<boolean> {
  const where = `touched_on < current_date - ${LIFETIME_DAYS}`;
  return deleteBatch(sql, { table: 'correlation_state', where, limit: EXPIRY_BATCH });
}
