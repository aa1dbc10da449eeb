// The events that have been acted on. A repeat of one must not bring back a record that was removed.
import { columns, type Sql } from '@mailtrail/database';

const GIVEN = 'unnest($1::uuid[], $2::uuid[]) AS given (workspace_id, event_id)';

/** Both are UUIDs. */
export interface CauseKey {
  workspace_id: string;
  event_id: string;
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

async function run(sql: Sql, statement: string, keys: CauseKey[]): Promise<CauseKey[]> {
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
