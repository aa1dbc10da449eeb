import type { Sql } from '@mailtrail/database';
import { idOf, uuidOf, type Reach } from '@mailtrail/events';
import { MAX_LISTED, toMessage, type MessageViewRow } from '../../rules/views/message-view';
import type { Message } from '../../rules/views/schemas';
import { messagesWithin, partsWithin } from './within-reach.sql';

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

export async function getMessages(sql: Sql, reach: Reach, emailIds: string[]): Promise<Message[]> {
  if (emailIds.length === 0) return [];
  const where = messagesWithin(reach).and('id = ANY ($?)', emailIds.map(uuidOf));
  const rows = await sql.query<MessageViewRow>(
    `SELECT ${MESSAGE_COLUMNS} FROM messages WHERE ${where.text}`,
    where.parameters,
  );
  return rows.map(toMessage);
}

export async function findMessageId(
  sql: Sql,
  reach: Reach,
  emailId: string,
): Promise<string | undefined> {
  const own = messagesWithin(reach).and('id = $?', uuidOf(emailId));
  const stored = await sql.query(`SELECT FROM messages WHERE ${own.text} LIMIT 1`, own.parameters);
  if (stored.length > 0) return emailId;

  const joined = partsWithin(reach).and('leg_email_id = $?', uuidOf(emailId));
  const [leg] = await sql.query<{ email_id: string }>(
    `SELECT email_id FROM legs r WHERE ${joined.text} ORDER BY accepted_at, email_id LIMIT 1`,
    joined.parameters,
  );
  return leg && idOf('em', leg.email_id);
}
