import type { Sql } from '@mailtrail/database';
import { ENDPOINT_STATUSES, type EndpointStatus } from '../rules/endpoint';
import { IS_WAITING, WITH_QUEUE_HEADS } from './queue-heads.sql';

export interface Backlog {
  status: EndpointStatus;
  endpoints: number;
  deliveries: number;
  oldest_due_seconds: number;
}

/** One row for each status, whether or not any endpoint has it. */
export function measureBacklog(sql: Sql): Promise<Backlog[]> {
  return sql.query(
    `${WITH_QUEUE_HEADS},
     oldest AS (SELECT endpoint_id AS id, min(due_at) AS due_at FROM heads WHERE NOT is_replay GROUP BY 1),
     pending AS (
       SELECT endpoint_id AS id, count(*) FROM (
         SELECT endpoint_id FROM webhook_deliveries WHERE ${IS_WAITING}
         UNION ALL
         SELECT endpoint_id FROM webhook_deliveries WHERE claimed_by IS NOT NULL
       ) unfinished
       GROUP BY 1
     )
     SELECT status, count(id)::int AS endpoints, coalesce(sum(pending.count), 0)::float8 AS deliveries,
       greatest(0, date_part('epoch', now() - min(oldest.due_at))) AS oldest_due_seconds
     FROM unnest($1::text[]) AS status
       LEFT JOIN webhook_endpoints USING (status)
       LEFT JOIN oldest USING (id)
       LEFT JOIN pending USING (id)
     GROUP BY status`,
    [ENDPOINT_STATUSES],
  );
}
