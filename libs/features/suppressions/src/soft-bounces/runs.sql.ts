import { BulkTable, deleteBatch, type Sql } from '@mailtrail/database';
import type { Place } from '../changes.sql';
import type { Run } from '../rules/soft-bounce-run';

const KEPT_FOR = '180 days';
const FORGET_BATCH = 50_000;

export type PlacedRun = Place & Run;

export const runsTable = new BulkTable<PlacedRun>('soft_bounce_runs', ['workspace_id', 'email'], {
  workspace_id: 'uuid',
  email: 'text',
  delivered_at: 'timestamptz',
  bounces: 'jsonb',
});

/**
 * Locks and gives the stored run of each address, since one address's messages are spread over the
 * partitions. It notes the deliveries on the way, which for most addresses is all there is to write.
 */
export function lockRuns(sql: Sql, runs: PlacedRun[]): Promise<PlacedRun[]> {
  return sql.query(
    `INSERT INTO soft_bounce_runs AS old (workspace_id, email, delivered_at)
     SELECT * FROM json_to_recordset($1) AS given (workspace_id uuid, email text, delivered_at timestamptz)
     ORDER BY workspace_id, email
     ON CONFLICT (workspace_id, email) DO UPDATE
     SET delivered_at = greatest(old.delivered_at, excluded.delivered_at), touched_at = now()
     RETURNING workspace_id, email, delivered_at, bounces`,
    [JSON.stringify(runs)],
  );
}

/** Answers true if there may be more to forget. */
export function forgetIdleRuns(sql: Sql): Promise<boolean> {
  const where = `touched_at < now() - interval '${KEPT_FOR}'`;
  return deleteBatch(sql, { table: 'soft_bounce_runs', where, limit: FORGET_BATCH });
}
