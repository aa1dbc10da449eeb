import type { Sql } from '@mailtrail/database';
import { idOf, uuidOf } from '@mailtrail/events';
import { MAX_LISTED, toMessage, type MessageViewRow } from '../../rules/views/message-view';
import type { Message } from '../../rules/views/schemas';

const OWN_RECIPIENTS = `recipients r WHERE r.email_id = messages.id
  AND r.workspace_id = messages.workspace_id AND r.period = messages.period`;
const fastest = (from: string, to: string): string =>
  `min(extract(epoch FROM ${to} - ${from}) * 1000)::bigint`;

const MESSAGE_COLUMNS = `*,
  ARRAY(
    SELECT ARRAY[role, address] FROM ${OWN_RECIPIENTS} ORDER BY address_key LIMIT ${MAX_LISTED}
  ) AS addresses,
  (SELECT max(delivered_at) FROM ${OWN_RECIPIENTS}) AS last_delivered_at,
  (SELECT json_build_object(
     'bounced_later_count', count(late_bounce),
     'open_count', coalesce(sum(open_count), 0),
     'click_count', coalesce(sum(click_count), 0),
     'processing_latency_ms', ${fastest('accepted_at', 'processed_at')},
     'delivery_latency_ms', ${fastest('processed_at', 'delivered_at')},
     'total_latency_ms', ${fastest('accepted_at', 'delivered_at')}
   ) FROM ${OWN_RECIPIENTS}) AS totals`;

export async function getMessages(
  sql: Sql,
  workspaceId: string,
  emailIds: string[],
): Promise<Message[]> {
  if (emailIds.length === 0) return [];
  const rows = await sql.query<MessageViewRow>(
    `SELECT ${MESSAGE_COLUMNS} FROM messages WHERE workspace_id = $1 AND id = ANY ($2)`,
    [uuidOf(workspaceId), emailIds.map(uuidOf)],
  );
  return rows.map(toMessage);
}

export async function findMessageId(
  sql: Sql,
  workspaceId: string,
  emailId: string,
): Promise<string | undefined> {
  const [row] = await sql.query<{ id: string | null }>(
    `SELECT coalesce(
       (SELECT id FROM messages WHERE workspace_id = $1 AND id = $2 LIMIT 1),
       (SELECT email_id FROM legs WHERE workspace_id = $1 AND leg_email_id = $2
        ORDER BY accepted_at, email_id LIMIT 1)
     ) AS id`,
    [uuidOf(workspaceId), uuidOf(emailId)],
  );
  return row?.id ? idOf('em', row.id) : undefined;
}
