import { writeCsv } from '@mailtrail/io';
import type { FoundRecipient } from './schemas';

type Cell = string | number | null;

const asJson = (value: object): Cell =>
  Object.keys(value).length > 0 ? JSON.stringify(value) : null;

/** The columns of a bounce tell of a late one too. */
const COLUMNS: Record<string, (row: FoundRecipient) => Cell> = {
  created_at: (row) => row.created_at,
  recipient: (row) => row.recipient,
  original_recipient: (row) => row.original_recipient,
  outcome: (row) => row.verdict.label,
  status: (row) => row.status,
  cause: (row) => row.cause,
  sender: (row) => row.sender,
  subject: (row) => row.subject,
  delivered_at: (row) => row.delivered_at,
  bounced_later_at: (row) => row.late_bounce?.occurred_at ?? null,
  bounce_type: (row) => (row.late_bounce ?? row).bounce_type,
  bounce_rule: (row) => (row.late_bounce ?? row).bounce_rule,
  bounce_code: (row) => (row.late_bounce ?? row).bounce_code,
  enhanced_status: (row) => (row.late_bounce ?? row).enhanced_status,
  reply: (row) => row.late_bounce?.bounce_description ?? row.path.at(-1)?.reply ?? null,
  rejection_reason: (row) => row.rejection_reason,
  handed_to: (row) => row.handed_to,
  held_at: (row) => row.held_at,
  deferral_count: (row) => row.deferral_count,
  open_count: (row) => row.open_count,
  click_count: (row) => row.click_count,
  mailbox_provider: (row) => row.mailbox_provider,
  category: (row) => row.category,
  tags: (row) => row.tags.map(({ name, value }) => `${name}:${value}`).join(', '),
  metadata: (row) => asJson(row.metadata),
  labels: (row) => asJson(row.labels),
  message_id_header: (row) => row.message_id_header,
  queue_ids: (row) => row.path.flatMap(({ id }) => id ?? []).join(', '),
  email_id: (row) => row.email_id,
  id: (row) => row.id,
};

export function recipientsAsCsv(batches: AsyncIterable<FoundRecipient[]>): AsyncIterable<Buffer> {
  return writeCsv(Object.keys(COLUMNS), inCells(batches));
}

async function* inCells(
  batches: AsyncIterable<FoundRecipient[]>,
): AsyncGenerator<Record<string, Cell>[]> {
  const columns = Object.entries(COLUMNS);
  for await (const batch of batches) {
    yield batch.map((row) => Object.fromEntries(columns.map(([name, of]) => [name, of(row)])));
  }
}
