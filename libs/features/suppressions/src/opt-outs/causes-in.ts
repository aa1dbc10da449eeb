// An opt-out is a complaint or an unsubscribe. Each event of one is the cause of a record.
import {
  addressKey,
  deriveId,
  timeOf,
  uuidOf,
  type EmailCorrection,
  type EmailEvent,
} from '@mailtrail/events';
import type { CauseKey } from '../causes.sql';
import type { SuppressionDraft } from '../changes.sql';
import { reasonFor } from '../rules/reason-for';

/** One account of an event, and the record that it calls for. */
export interface Cause extends CauseKey {
  version: string;
  draft: SuppressionDraft;
  /** What a correction makes it take over from: the cause that called for the same address until then. */
  earlier?: Cause;
}

/**
 * Behind a relay's alias it stops mail to both addresses. The one that acted has the event's own id
 * for its cause, as it does until its leg has joined the alias's.
 */
export function causesInEvent(event: EmailEvent): Cause[] {
  const { id, type, recipient, detail } = event;
  const reason = reasonFor(type);
  if (!reason) return [];
  const causeFor = (email: string, causeId: string): Cause => ({
    workspace_id: uuidOf(event.workspace_id),
    event_id: uuidOf(causeId),
    version: event.recorded_at,
    draft: {
      workspace_id: event.workspace_id,
      email,
      reason,
      is_automatic: true,
      source_email_id: event.email_id,
      source_recipient_id: event.recipient_id,
      source_subaccount_id: event.subaccount_id,
      is_backfill: event.is_backfill,
    },
  });
  if (detail.forwarded_to === undefined) return [causeFor(recipient, id)];
  const ofAlias = deriveId('ev', timeOf(id), id, addressKey(recipient));
  return [causeFor(detail.forwarded_to, id), causeFor(recipient, ofAlias)];
}

export function causesInCorrection(correction: EmailCorrection): Cause[] {
  const { before, after, is_backfill } = correction;
  if (!after) return [];
  const nameOf = ({ draft }: Cause): string => `${draft.reason} ${addressKey(draft.email)}`;
  const earlier = new Map((before ? causesInEvent(before) : []).map((c) => [nameOf(c), c]));
  return causesInEvent({ ...after, is_backfill }).map((cause) => ({
    ...cause,
    version: `${correction.corrected_at} ${correction.id}`,
    earlier: earlier.get(nameOf(cause)),
  }));
}
