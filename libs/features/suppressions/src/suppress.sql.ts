import { columns, type Sql } from '@mailtrail/database';
import { uuidOf } from '@mailtrail/events';
import { addSuppressions, type SuppressionDraft } from './changes.sql';

/** An event, and the record that it calls for. */
export interface Cause extends SuppressionDraft {
  event_id: string;
}

/** Acts on each event once ever, so that a repeat cannot bring back a record that was removed. */
export async function suppress(sql: Sql, causes: Cause[]): Promise<void> {
  if (causes.length === 0) return;
  const fresh = await sql.query<{ position: number }>(
    `WITH given AS (
       SELECT * FROM unnest($1::uuid[], $2::uuid[])
         WITH ORDINALITY AS given (workspace_id, event_id, position)
     ),
     fresh AS (
       INSERT INTO suppression_causes
       SELECT workspace_id, event_id FROM given ORDER BY workspace_id, event_id
       ON CONFLICT DO NOTHING
       RETURNING *
     )
     SELECT position::int FROM given JOIN fresh USING (workspace_id, event_id) ORDER BY position`,
    columns(
      causes,
      ({ workspace_id }) => uuidOf(workspace_id),
      ({ event_id }) => uuidOf(event_id),
    ),
  );
  await addSuppressions(
    sql,
    fresh.flatMap(({ position }) => causes[position - 1] ?? []),
  );
}
