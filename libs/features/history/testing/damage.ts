// Ways to make the PostgreSQL store's read models wrong, for a rebuild to repair.
import type { Sql } from '@mailtrail/database';
import { uuidOf } from '@mailtrail/events';

export const ROLLUP_DAMAGE = [
  `DELETE FROM rollups WHERE workspace_id = $1 AND dimension IN ('category', 'tag')`,
  `UPDATE rollups SET delivered = delivered + 3, opens = -1, total_ms = '{"7": 2}'
   WHERE workspace_id = $1 AND dimension = 'recipient_domain'`,
  `UPDATE rollups SET value = 'never seen ' || value WHERE workspace_id = $1 AND dimension = 'mailbox_provider'`,
];
export const DAMAGE = [
  `UPDATE messages SET status = 'rejected', delivered_count = 9, accepted_count = -1, sender_key = 'x',
     recipient_domains = '{wrong.example}', keywords = '{}' WHERE workspace_id = $1`,
  `UPDATE recipients SET status = 'accepted', delivered_at = NULL, open_count = 5, bounce_type = 'soft',
     address_key = '', mailbox_provider = '?', keywords = '{}' WHERE workspace_id = $1`,
  `UPDATE events SET result_type = NULL, initial_type = 'initial_open', keywords = '{x}' WHERE workspace_id = $1`,
  ...ROLLUP_DAMAGE,
];

export async function damage(sql: Sql, workspaceId: string, statements = DAMAGE): Promise<void> {
  for (const statement of statements) await sql.query(statement, [uuidOf(workspaceId)]);
}
