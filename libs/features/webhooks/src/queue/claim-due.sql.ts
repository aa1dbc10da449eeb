import { columns, type Sql } from '@mailtrail/database';
import { IS_WAITING } from './queue-heads.sql';
import type { QueuedDelivery } from './queued-delivery';

export interface EndpointWant {
  /** An endpoint's UUID. */
  id: string;
  count: number;
}

/**
 * Claims up to `count` due deliveries of each endpoint: live ones first, then the longest due. Rows
 * are named by ctid, since for a join the planner cannot know how few come, and may read the table.
 */
export async function claimDue(
  sql: Sql,
  key: number,
  wants: EndpointWant[],
): Promise<QueuedDelivery[]> {
  if (wants.length === 0) return [];
  return sql.query(
    `WITH claimed AS (
       UPDATE webhook_deliveries SET claimed_by = $1, claimed_at = now()
       WHERE ctid = ANY(ARRAY(
         SELECT picked.ctid FROM unnest($2::uuid[], $3::int[]) AS want (id, count), LATERAL (
           SELECT due.ctid FROM (VALUES (false), (true)) AS queue (is_replay), LATERAL (
             SELECT ctid FROM webhook_deliveries
             WHERE ${IS_WAITING}
               AND endpoint_id = want.id AND is_replay = queue.is_replay AND due_at <= now()
             ORDER BY due_at LIMIT want.count
             FOR UPDATE SKIP LOCKED
           ) due
           LIMIT want.count
         ) picked
       ))
       RETURNING *
     )
     SELECT workspace_id, endpoint_id, event_id, event_type, body, attempts
     FROM claimed ORDER BY is_replay, due_at`,
    [
      key,
      ...columns(
        wants,
        ({ id }) => id,
        ({ count }) => count,
      ),
    ],
  );
}
