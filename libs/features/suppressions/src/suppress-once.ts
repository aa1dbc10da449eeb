// Complaints and unsubscribes. Each makes its record once, and nothing but a person lifts that.
import type { Database } from '@mailtrail/database';
import {
  addressKey,
  deriveId,
  timeOf,
  uuidOf,
  type EmailCorrection,
  type EmailEvent,
} from '@mailtrail/events';
import { noteCauses, type CauseKey } from './causes.sql';
import { addSuppressions, type SuppressionDraft } from './changes.sql';
import { reasonFor } from './rules/reason-for';

/** An event, and the record that it calls for unless another event has called for it already. */
export interface Cause extends CauseKey {
  draft?: SuppressionDraft;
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
    draft: {
      workspace_id: event.workspace_id,
      email,
      reason,
      is_automatic: true,
      source_email_id: event.email_id,
      source_recipient_id: event.recipient_id,
      is_backfill: event.is_backfill,
    },
  });
  if (detail.forwarded_to === undefined) return [causeFor(recipient, id)];
  const ofAlias = deriveId('ev', timeOf(id), id, addressKey(recipient));
  return [causeFor(detail.forwarded_to, id), causeFor(recipient, ofAlias)];
}

export function causesInCorrection({ before, after, is_backfill }: EmailCorrection): Cause[] {
  if (!after) return [];
  const causes = causesInEvent({ ...after, is_backfill });
  // An address that the event before it had on the list is there, unless a person has taken it off.
  const nameOf = ({ draft }: Cause): string =>
    `${draft?.reason ?? ''} ${addressKey(draft?.email ?? '')}`;
  const earlier = new Map(
    (before ? causesInEvent(before) : []).map((c) => [nameOf(c), c.event_id]),
  );
  return causes.flatMap((cause) => {
    const earlierId = earlier.get(nameOf(cause));
    if (earlierId === undefined) return cause;
    return earlierId === cause.event_id ? [] : { ...cause, draft: undefined };
  });
}

export async function suppressOnce(database: Database, causes: Cause[]): Promise<void> {
  if (causes.length === 0) return;
  const textOf = ({ workspace_id, event_id }: CauseKey): string => workspace_id + event_id;
  await database.transaction(async (sql) => {
    const fresh = new Set((await noteCauses(sql, causes)).map(textOf));
    await addSuppressions(
      sql,
      causes.filter((cause) => fresh.has(textOf(cause))).flatMap(({ draft }) => draft ?? []),
    );
  });
}
