// The events that have been acted on. A repeat of one must not bring back a record that was removed.
import { columns, type Sql } from '@mailtrail/database';

const GIVEN = 'unnest($1::uuid[], $2::uuid[]) AS given (workspace_id, event_id)';

/** Both are UUIDs. */
export interface CauseKey {
  workspace_id: string;
  event_id: string;
}

/** What came of a complaint or an unsubscribe. A bounce, or a cause of an earlier version, has nulls. */
export interface StoredCause extends CauseKey {
  /** Of two accounts of the event, that whose version sorts later holds. */
  version: string | null;
  /** The UUID of the record that it calls for, which a person may have removed since. */
  suppression_id: string | null;
  /** Whether it holds only within its subaccount, as the policy was when it first came. */
  is_scoped: boolean | null;
}

/** Gives those that are new. */
export function noteCauses(sql: Sql, keys: CauseKey[]): Promise<CauseKey[]> {
  return run(
    sql,
    `INSERT INTO suppression_causes (workspace_id, event_id)
     SELECT * FROM ${GIVEN} ORDER BY workspace_id, event_id
     ON CONFLICT DO NOTHING RETURNING *`,
    keys,
  );
}

export function findCauses(sql: Sql, keys: CauseKey[]): Promise<CauseKey[]> {
  return run(
    sql,
    `SELECT * FROM ${GIVEN} JOIN suppression_causes USING (workspace_id, event_id)`,
    keys,
  );
}

export function lockCauses(sql: Sql, keys: CauseKey[]): Promise<StoredCause[]> {
  return run(
    sql,
    `SELECT * FROM ${GIVEN} JOIN suppression_causes USING (workspace_id, event_id)
     ORDER BY workspace_id, event_id FOR UPDATE OF suppression_causes`,
    keys,
  );
}

export async function saveCauses(sql: Sql, causes: StoredCause[]): Promise<void> {
  if (causes.length === 0) return;
  await sql.query(
    `UPDATE suppression_causes old
     SET (version, suppression_id, is_scoped) = (given.version, given.suppression_id, given.is_scoped)
     FROM json_populate_recordset(NULL::suppression_causes, $1) given
     WHERE (old.workspace_id, old.event_id) = (given.workspace_id, given.event_id)`,
    [JSON.stringify(causes)],
  );
}

async function run(sql: Sql, statement: string, keys: CauseKey[]): Promise<StoredCause[]> {
  if (keys.length === 0) return [];
  return sql.query(
    statement,
    columns(
      keys,
      ({ workspace_id }) => workspace_id,
      ({ event_id }) => event_id,
    ),
  );
}
