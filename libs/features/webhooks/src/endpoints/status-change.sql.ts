import type { Sql } from '@mailtrail/database';
import { idOf } from '@mailtrail/events';
import { enqueue } from '../queue/enqueue.sql';
import { keepNotices } from '../replay/notices.sql';
import type { EndpointRow, EndpointStatus, StatusReason } from '../rules/endpoint';
import { statusMessage } from '../rules/status-message';

/** Changes a locked endpoint's status, and in the same transaction queues the news for the others. */
export async function changeStatus(
  sql: Sql,
  endpoint: EndpointRow,
  status: EndpointStatus,
  reason: StatusReason,
): Promise<void> {
  // Not the transaction's start: changes must sort in the order in which they got the lock.
  const [{ updated_at }] = (await sql.query(
    `UPDATE webhook_endpoints SET status = $2, status_reason = $3, updated_at = clock_timestamp()
     WHERE id = $1
     RETURNING updated_at`,
    [endpoint.id, status, reason],
  )) as [EndpointRow];

  const message = statusMessage(
    {
      webhook_id: idOf('whk', endpoint.id),
      workspace_id: idOf('ws', endpoint.workspace_id),
      status,
      previous_status: endpoint.status,
      reason,
    },
    updated_at,
  );
  await keepNotices(sql, [message], endpoint.id);
  await enqueue(sql, [message], { except: endpoint.id });
}
