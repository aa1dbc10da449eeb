import { idOf, type RecipientRole } from '@mailtrail/events';
import { countColumns, countsOf } from '../../rules/row-mapping';
import type { MessageRow } from '../../rules/rows';
import type { Message } from '../../rules/views/schemas';

/** A message lists this many addresses. Its recipients route pages through all of them. */
const MAX_LISTED = 1000;

const OWN_RECIPIENTS = `recipients r WHERE r.email_id = messages.id
  AND r.workspace_id = messages.workspace_id AND r.period = messages.period`;
const fastest = (from: string, to: string): string =>
  `min(extract(epoch FROM ${to} - ${from}) * 1000)::bigint`;

export const MESSAGE_COLUMNS = `*,
  ARRAY(
    SELECT ARRAY[role, address] FROM ${OWN_RECIPIENTS} ORDER BY address_key LIMIT ${MAX_LISTED}
  ) AS addresses,
  (SELECT max(delivered_at) FROM ${OWN_RECIPIENTS}) AS last_delivered_at,
  (SELECT json_build_object(
     'open_count', coalesce(sum(open_count), 0),
     'click_count', coalesce(sum(click_count), 0),
     'processing_latency_ms', ${fastest('accepted_at', 'processed_at')},
     'delivery_latency_ms', ${fastest('processed_at', 'delivered_at')},
     'total_latency_ms', ${fastest('accepted_at', 'delivered_at')}
   ) FROM ${OWN_RECIPIENTS}) AS totals`;

export interface MessageViewRow extends MessageRow {
  addresses: [RecipientRole, string][];
  last_delivered_at: string | null;
  totals: Pick<
    Message,
    'open_count' | 'click_count' | Extract<keyof Message, `${string}_latency_ms`>
  >;
}

export function toMessage(row: MessageViewRow): Message {
  const withRole = (wanted: RecipientRole): Message['to'] =>
    row.addresses.filter(([role]) => role === wanted).map(([, email]) => ({ email }));
  const counts = countsOf(row);
  const { accepted, processed, deferred, bounced, rejected } = counts;
  const isAllDelivered = accepted + processed + deferred + bounced + rejected === 0;

  return {
    id: idOf('em', row.id),
    from: { email: row.sender ?? '' },
    to: withRole('to'),
    cc: withRole('cc'),
    bcc: withRole('bcc'),
    subject: row.subject ?? '',
    category: row.category ?? 'marketing',
    status: row.status,
    ...countColumns(counts),
    ...row.totals,
    tags: row.tags ?? [],
    metadata: row.metadata ?? {},
    labels: row.labels ?? {},
    track_opens: false,
    track_clicks: false,
    created_at: row.created_at,
    delivered_at: isAllDelivered ? row.last_delivered_at : null,
    message_id_header: row.message_id_header,
    host: row.host,
    queue_ids: row.queue_ids,
    size_bytes: row.size_bytes === null ? null : Number(row.size_bytes),
  };
}
