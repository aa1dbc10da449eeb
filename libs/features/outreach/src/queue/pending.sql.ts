import { idOf, type AboutSend, type RejectionReason } from '@mailtrail/events';
import { observeSend, type SendEvent } from '@mailtrail/sending';
import type { Change } from '../identities/change-identity';
import type { PendingRow } from '../rows';

/** All that a queued send's events need. It leaves out the bodies, which can be large. */
export type PendingHeading = Pick<
  PendingRow,
  'id' | 'conversation_id' | 'email_id' | 'recipient' | 'subject'
>;
const HEADING = 'id, conversation_id, email_id, recipient, subject, position';

export function aboutSend(row: PendingHeading): AboutSend {
  return {
    convId: idOf('conv', row.conversation_id),
    pendingId: idOf('pnd', row.id),
    emailId: idOf('em', row.email_id),
    recipient: row.recipient,
  };
}

/** Adds an event to the send's ordinary timeline. The mailbox is known only once it has been tried. */
export function observe(
  { identity, observations }: Change,
  row: PendingHeading,
  event: SendEvent,
  sent?: { from: string; messageId: string },
): void {
  const send = {
    workspace_id: idOf('ws', identity.workspace_id),
    id: idOf('em', row.email_id),
    message_id_header: sent?.messageId,
    from: sent && { email: sent.from },
    subject: row.subject,
    category: 'marketing' as const,
    tags: [{ name: 'identity', value: identity.handle }],
    labels: {},
  };
  observations.push(observeSend(send, { position: 0, address: row.recipient, role: 'to' }, event));
}

export interface PendingChoice {
  ids?: string[];
  conversationId?: string;
  recipientKey?: string;
}

/** Cancels the queued sends that match all that is given. One that is on the wire is left alone. */
export async function cancelPending(
  change: Change,
  { ids, conversationId, recipientKey }: PendingChoice,
  reason: string,
  rejection_reason: RejectionReason = 'policy_rejection',
): Promise<string[]> {
  const rows = await change.sql.query<PendingHeading>(
    `WITH cancelled AS (
       DELETE FROM outreach_pending
       WHERE identity_id = $1 AND claimed_by IS NULL AND ($2::uuid[] IS NULL OR id = ANY ($2))
         AND ($3::uuid IS NULL OR conversation_id = $3) AND ($4::text IS NULL OR recipient_key = $4)
       RETURNING ${HEADING}
     )
     SELECT * FROM cancelled ORDER BY position`,
    [change.identity.id, ids, conversationId, recipientKey],
  );
  for (const row of rows) {
    change.emit('email.cancelled', { ...aboutSend(row), reason });
    const detail = { rejection_reason, response: `cancelled: ${reason}` };
    observe(change, row, { type: 'email.rejected', at: change.now, detail });
  }
  return rows.map(({ id }) => idOf('pnd', id));
}
