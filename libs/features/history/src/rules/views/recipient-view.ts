import { idOf, type MessageFacts } from '@mailtrail/events';
import { titledPath, verdictOf } from '@mailtrail/explanations';
import { eventView, journeysOf, pathOf } from '@mailtrail/lifecycle';
import type { StoredRecipient } from '../fold/known-message';
import { legsIn } from '../fold/stored-legs';
import { messageFactsOf, timelineEventOf } from '../row-mapping';
import type { MessageRow } from '../rows';
import { lateBounceSchema, type Recipient } from './schemas';

export interface ViewedMessage extends MessageRow {
  /** What its first carrier told, if the row may also have the ids and facts of later ones. */
  own_facts: MessageFacts | null;
}

export function toRecipient(recipient: StoredRecipient, message: ViewedMessage): Recipient {
  const { row, events } = recipient;
  const id = idOf('er', row.id);
  const path = journeysOf(legsIn(recipient, message.own_facts ?? messageFactsOf(message))).flatMap(
    pathOf,
  );
  const { status, handed_to, held_at, deferral_count } = row;
  const verdict = verdictOf(
    { status, path, handed_to, held_at, deferral_count },
    events.map((event) => eventView(id, timelineEventOf(event))),
  );
  return {
    id,
    parent_id: idOf('em', row.email_id),
    role: row.role,
    recipient: row.address,
    original_recipient: row.original_address,
    status: row.status,
    deferral_count: row.deferral_count,
    open_count: row.open_count,
    click_count: row.click_count,
    rejection_reason: row.rejection_reason,
    bounce_type: row.bounce_type,
    bounce_rule: row.bounce_rule,
    bounce_code: row.bounce_code,
    enhanced_status: row.enhanced_status,
    bounce_description: row.bounce_description,
    late_bounce: row.late_bounce && lateBounceSchema.parse(row.late_bounce),
    cause: verdict.title,
    verdict,
    processed_at: row.processed_at,
    delivered_at: row.delivered_at,
    processing_latency_ms: between(row.accepted_at, row.processed_at),
    delivery_latency_ms: between(row.processed_at, row.delivered_at),
    total_latency_ms: between(row.accepted_at, row.delivered_at),
    handed_to: row.handed_to,
    held_at: row.held_at,
    ...titledPath(path),
  };
}

function between(from: string | null, to: string | null): number | null {
  return from && to ? Date.parse(to) - Date.parse(from) : null;
}
