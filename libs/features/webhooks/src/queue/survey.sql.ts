import type { Sql } from '@mailtrail/database';
import type { DueLane } from '@mailtrail/jobs';
import { WITH_QUEUE_HEADS } from './queue-heads.sql';

/** The endpoints that can be sent something within `horizon`, and in how many milliseconds. */
export function survey(sql: Sql, horizon: number): Promise<DueLane[]> {
  return sql.query(
    `${WITH_QUEUE_HEADS}
     SELECT id, 1000 * date_part('epoch', min(greatest(due_at, held_until)) - now()) AS due_in
     FROM heads JOIN webhook_endpoints ON id = endpoint_id
     WHERE status IN ('active', 'degraded')
       AND greatest(due_at, held_until) < now() + $1 * interval '1 ms'
     GROUP BY id`,
    [horizon],
  );
}
