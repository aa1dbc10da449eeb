import { idOf, type RecipientRole } from '@mailtrail/events';
import { shownLabels } from '@mailtrail/lifecycle';
import { countColumns, countsOf } from '../row-mapping';
import type { MessageRow } from '../rows';
import type { Message } from './schemas';

/** A message lists this many addresses. Its recipients route pages through all of them. */
export const MAX_LISTED = 1000;

/** A message's row, with what its view needs of its recipients. */
export interface MessageViewRow extends MessageRow {
  addresses: [RecipientRole, string][];
  last_delivered_at: string | null;
  totals: Pick<
    Message,
    | 'bounced_later_count'
    | 'open_count'
    | 'click_count'
    | Extract<keyof Message, `${string}_latency_ms`>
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
    labels: shownLabels(row.labels),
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
