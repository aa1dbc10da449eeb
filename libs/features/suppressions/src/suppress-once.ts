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

export function causesInEvent(event: EmailEvent): Cause[] {
  const reason = reasonFor(event.type);
  if (!reason) return [];
  const draft = {
    workspace_id: event.workspace_id,
    email: event.recipient,
    reason,
    is_automatic: true,
    source_email_id: event.email_id,
    source_recipient_id: event.recipient_id,
    is_backfill: event.is_backfill,
  };
  return [{ workspace_id: uuidOf(event.workspace_id), event_id: uuidOf(event.id), draft }];
}

export function causesInCorrection({ before, after, is_backfill }: EmailCorrection): Cause[] {
  if (!after) return [];
  const causes = causesInEvent({ ...after, is_backfill });
  if (!before || reasonFor(before.type) !== reasonFor(after.type)) return causes;

  const address = addressKey(after.recipient);
  if (addressKey(before.recipient) === address) {
    return before.id === after.id ? [] : causes.map((cause) => ({ ...cause, draft: undefined }));
  }
  // Under its own id it has been acted on, but for another address.
  const event_id = uuidOf(deriveId('ev', timeOf(after.id), after.id, address));
  return causes.map((cause) => ({ ...cause, event_id }));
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
