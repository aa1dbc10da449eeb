import { ConflictError, deriveId, newId, SEND_CLASSES, uuidOf } from '@mailtrail/events';
import { z } from 'zod';
import { openConversation } from '../conversations/conversations.sql';
import type { Change } from '../identities/change-identity';
import { isInService, mailboxesOf } from '../mailboxes/mailbox-life';
import { VERIFICATIONS, type Verification } from '../recipients/recipient-verifier';
import { touchRecipient } from '../recipients/recipients.sql';
import { allowanceOf, paceOf, type PendingRow } from '../rows';
import { estimateColdTime } from '../rules/dispatch-time';
import { sendClassOf } from '../rules/send-class';
import { aboutSend, observe } from './pending.sql';

const MAX_PENDING = 10_000;

export const queueingResultSchema = z.object({
  to: z.string(),
  status: z.enum(['queued', 'rejected']),
  pendingId: z.string().optional(),
  convId: z.string().optional(),
  emailId: z.string().optional(),
  sendClass: z.enum(SEND_CLASSES).optional(),
  dispatchAt: z.iso.datetime().optional(),
  reason: z
    .enum(['inactive', 'suspended', 'do_not_contact', 'invalid_recipient', 'no_eligible_pool'])
    .optional(),
  verification: z.enum(VERIFICATIONS).optional(),
});
export type QueueingResult = z.output<typeof queueingResultSchema>;

export interface Letter {
  to: string[];
  subject: string;
  text?: string;
  html?: string;
  noReplyEventAfter?: number;
  /** The UUID of the conversation that it continues. */
  conversationId?: string;
}

/** Queues a letter for each of its recipients, or says why not. */
export async function enqueue(
  change: Change,
  letter: Letter,
  faults: Map<string, Verification>,
): Promise<QueueingResult[]> {
  const { identity, now } = change;
  const pool = (await mailboxesOf(change)).filter(isInService).map(allowanceOf);
  const { size, planned } = await surveyQueue(change);
  if (size + letter.to.length > MAX_PENDING) {
    throw new ConflictError(`An identity can have ${MAX_PENDING} sends waiting.`);
  }

  const admit = async (to: string): Promise<QueueingResult> => {
    const status = 'rejected';
    const verification = faults.get(to);
    if (identity.status !== 'active') return { to, status, reason: identity.status };
    const recipient = verification === 'invalid_format' ? null : await touchRecipient(change, to);
    if (recipient?.do_not_contact) return { to, status, reason: 'do_not_contact' };
    if (!recipient || verification)
      return { to, status, reason: 'invalid_recipient', verification };
    if (pool.length === 0) return { to, status, reason: 'no_eligible_pool' };

    const { recipient_key, has_replied: hasReplied, unanswered } = recipient;
    const queued = await change.sql.query(
      'SELECT FROM outreach_pending WHERE identity_id = $1 AND recipient_key = $2',
      [identity.id, recipient_key],
    );
    const sendClass = sendClassOf({ hasReplied, unanswered: unanswered + queued.length });
    const at = sendClass === 'warm' ? now : estimateColdTime(now, paceOf(identity), pool, planned);
    if (sendClass !== 'warm') planned.push(at);
    const estimated_at = new Date(at).toISOString();
    return store(change, letter, to, { recipient_key, send_class: sendClass, estimated_at });
  };

  const results = [];
  for (const to of letter.to) results.push(await admit(to));
  return results;
}

async function store(
  change: Change,
  { subject, text, html, noReplyEventAfter, conversationId }: Letter,
  to: string,
  plan: Pick<PendingRow, 'recipient_key' | 'send_class' | 'estimated_at'>,
): Promise<QueueingResult> {
  const id = newId('pnd');
  const row = await change.insert<PendingRow>('outreach_pending', {
    ...plan,
    id: uuidOf(id),
    conversation_id: conversationId ?? (await openConversation(change, to, subject)).id,
    email_id: uuidOf(deriveId('em', change.now, id)),
    recipient: to,
    subject,
    text,
    html,
    no_reply_after: noReplyEventAfter,
    due_at: new Date(change.now).toISOString(),
  });
  const { recipient, ...ids } = aboutSend(row);
  const queued = { ...ids, sendClass: row.send_class, dispatchAt: row.estimated_at };
  change.emit('email.queued', { ...queued, recipient, subject });
  observe(change, row, { type: 'email.accepted', at: change.now });
  return { to, status: 'queued', ...queued };
}

async function surveyQueue({
  sql,
  identity,
}: Change): Promise<{ size: number; planned: number[] }> {
  const [survey] = (await sql.query(
    `WITH queue AS (SELECT send_class, estimated_at FROM outreach_pending WHERE identity_id = $1)
     SELECT (SELECT count(*)::int FROM queue) AS size, ARRAY(
       SELECT (extract(epoch FROM estimated_at) * 1000)::float8 FROM queue
       WHERE send_class <> 'warm' AND estimated_at > (SELECT max(estimated_at) FROM queue) - interval '25 h'
       ORDER BY 1
     ) AS planned`,
    [identity.id],
  )) as [{ size: number; planned: number[] }];
  return survey;
}
