import type { Sql } from '@mailtrail/database';
import { uuidOf } from '@mailtrail/events';

/** A paused endpoint counts, since it may be resumed while an import runs. */
export async function hasEmailEndpoints(sql: Sql, workspaceId: string): Promise<boolean> {
  const found = await sql.query(
    `SELECT FROM webhook_endpoints
     WHERE workspace_id = $1 AND stream = 'email' AND status <> 'deleted' LIMIT 1`,
    [uuidOf(workspaceId)],
  );
  return found.length > 0;
}
