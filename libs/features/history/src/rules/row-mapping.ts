import {
  addressKey,
  idOf,
  RECIPIENT_STATUSES,
  uuidOf,
  type EmailEvent,
  type IdPrefix,
  type MessageFacts,
} from '@mailtrail/events';
import {
  messageStatus,
  noRecipients,
  subaccountOf,
  type RecipientFacts,
  type StatusCounts,
  type TimelineEvent,
} from '@mailtrail/lifecycle';
import type { CountColumns, EventRow, LegEvent, MessageRow, RecipientRow } from './rows';

export function toMessageRow(
  { workspace_id, email_id }: { workspace_id: string; email_id: string },
  facts: MessageFacts,
  counts: StatusCounts,
): Omit<MessageRow, 'recipient_domains' | 'is_restored'> {
  return {
    workspace_id,
    id: email_id,
    created_at: facts.accepted_at,
    status: messageStatus(counts),
    category: facts.category ?? null,
    message_id_header: facts.message_id_header ?? null,
    sender: facts.from ?? null,
    sender_key: facts.from === undefined ? null : addressKey(facts.from),
    subject: facts.subject ?? null,
    size_bytes: facts.size_bytes?.toString() ?? null,
    host: facts.host ?? null,
    queue_ids: [...facts.queue_ids].sort(),
    tags: facts.tags.length > 0 ? facts.tags : null,
    metadata: facts.metadata ?? null,
    labels: facts.labels ?? null,
    carrier: facts.carrier ?? null,
    send_id: facts.send_id === undefined ? null : uuidOf(facts.send_id),
    label_basis: facts.label_basis ?? null,
    ...countColumns(counts),
  };
}

export function messageFactsOf(row: MessageRow): MessageFacts {
  return {
    accepted_at: row.created_at,
    message_id_header: row.message_id_header ?? undefined,
    from: row.sender ?? undefined,
    subject: row.subject ?? undefined,
    category: row.category ?? undefined,
    size_bytes: row.size_bytes === null ? undefined : Number(row.size_bytes),
    host: row.host ?? undefined,
    queue_ids: row.queue_ids,
    tags: row.tags ?? [],
    metadata: row.metadata ?? undefined,
    labels: row.labels ?? undefined,
    carrier: row.carrier ?? undefined,
    send_id: row.send_id === null ? undefined : idOf('em', row.send_id),
    label_basis: row.label_basis ?? undefined,
  };
}

export function countColumns(counts: StatusCounts): CountColumns {
  return {
    accepted_count: counts.accepted,
    processed_count: counts.processed,
    deferred_count: counts.deferred,
    delivered_count: counts.delivered,
    bounced_count: counts.bounced,
    complained_count: counts.complained,
    rejected_count: counts.rejected,
  };
}

export function countsOf(row: CountColumns): StatusCounts {
  const counts = noRecipients();
  for (const status of RECIPIENT_STATUSES) counts[status] = row[`${status}_count`];
  return counts;
}

export function recipientFactsOf(row: RecipientRow): RecipientFacts {
  return {
    address: row.address,
    role: row.role,
    original_address: row.original_address ?? undefined,
  };
}

export function timelineEventOf({ id, type, occurred_at, detail }: LegEvent): TimelineEvent {
  return { id: idOf('ev', id), type, occurred_at, detail: detail ?? {} };
}

/** An event in the form in which it is published. */
export function emailEventOf(
  row: EventRow,
  { address, role }: Pick<RecipientRow, 'address' | 'role'>,
  message: Pick<MessageRow, 'tags' | 'metadata' | 'labels' | 'send_id'>,
): EmailEvent {
  return {
    id: idOf('ev', row.id),
    type: row.type,
    workspace_id: workspaceIdOf(row.workspace_id),
    occurred_at: row.occurred_at,
    detail: row.detail ?? {},
    recorded_at: row.recorded_at,
    email_id: emailIdOf(row.email_id),
    recipient_id: recipientIdOf(row.recipient_id),
    recipient: address,
    recipient_role: role,
    tags: message.tags ?? [],
    metadata: message.metadata ?? undefined,
    is_backfill: row.is_backfill || undefined,
    subaccount_id: subaccountOf(message),
  };
}

/** Events come a recipient at a time, so the last id is usually the next. */
function keepingLast(prefix: IdPrefix): (uuid: string) => string {
  let [lastUuid, id] = ['', ''];
  return (uuid) => {
    if (uuid !== lastUuid) [lastUuid, id] = [uuid, idOf(prefix, uuid)];
    return id;
  };
}

const [workspaceIdOf, emailIdOf, recipientIdOf] = [
  keepingLast('ws'),
  keepingLast('em'),
  keepingLast('er'),
];
