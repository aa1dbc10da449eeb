import type { ClassifyReply } from '@mailtrail/bounces';
import type { SmtpFailure, SmtpResult } from '@mailtrail/net';
import {
  expiry,
  outcomeOf,
  rejection,
  type EarlierEnding,
  type SendEvent,
} from '@mailtrail/sending';
import type { Change } from '../identities/change-identity';
import { mailboxesOf, noteHealth, retire } from '../mailboxes/mailbox-life';
import { reviseRecipient } from '../recipients/recipients.sql';
import { MAX_ATTEMPTS } from '../rules/retry-delays';
import type { ClaimedSend } from './claim-send';
import {
  giveUp,
  recordEarlier,
  recordSent,
  release,
  removePending,
  retryLater,
  setRetry,
} from './endings';
import { cancelPending, observe } from './pending.sql';

/** `host` is that of the mailbox's server. */
type Answered = SmtpResult & { host?: string };

export type AttemptResult =
  | Answered
  | ({ is: 'ended' } & EarlierEnding)
  | { is: 'withheld'; reason: 'suppressed' | 'not_allowed' };

interface Rules {
  classify: ClassifyReply;
  delays: number[];
}

/** Decides what becomes of a mail after one attempt. */
export async function recordAttempt(
  change: Change,
  send: ClaimedSend,
  result: AttemptResult,
  rules: Rules,
): Promise<void> {
  if (result.is === 'ended') return recordEarlier(change, send, result);
  if (result.is === 'taken') {
    if (await recordSent(change, send)) note(change, send, eventOf(change, send, result, rules));
    return;
  }
  if (!(await release(change, send, 'wasSentWhole' in result))) return;
  if (result.is === 'withheld') {
    const why = result.reason === 'suppressed' ? 'recipient_suppressed' : 'policy_rejection';
    await cancelPending(change, { ids: [send.pending.id] }, result.reason, why);
  } else if (result.is === 'refused') await recordRefusal(change, send, result, rules);
  else await recordUnavailable(change, send, result, rules);
}

/** Ends a mail or sets its retry, as `recordAttempt` would, and stores no event, message or reply. */
export async function recordVerdict(
  change: Change,
  send: ClaimedSend,
  result: AttemptResult,
  { delays }: Rules,
): Promise<void> {
  const mayPass = result.is === 'unavailable' || (result.is === 'refused' && result.code < 500);
  if (!mayPass || !hasAttemptsLeft(send)) return removePending(change, send);
  if (await release(change, send, 'wasSentWhole' in result))
    await setRetry(change, send, 'its outcome could not be stored', delays);
}

async function recordRefusal(
  change: Change,
  send: ClaimedSend,
  refusal: Answered & { is: 'refused' },
  rules: Rules,
): Promise<void> {
  const event = eventOf(change, send, refusal, rules);
  note(change, send, event);
  if (refusal.code < 500) {
    if (hasAttemptsLeft(send)) return retryLater(change, send, refusal.reply, rules.delays);
    note(change, send, expiry(event?.detail ?? {}, rules.classify, change.now).event);
    return giveUp(change, send, 'retries_exhausted', refusal.reply);
  }

  await giveUp(change, send, 'refused', refusal.reply);
  // A mailbox's own server also refuses for quotas and policy, which is nothing against the address.
  const isHard = event?.detail?.bounce_type === 'hard';
  if (isHard)
    await reviseRecipient(change, send.pending.recipient, () => ({ do_not_contact: true }));
  return noteHealth(change, send.mailbox.id, isHard ? 'hard' : 'soft');
}

async function recordUnavailable(
  change: Change,
  send: ClaimedSend,
  { cause, reason }: SmtpFailure & { is: 'unavailable' },
  { delays }: Rules,
): Promise<void> {
  const { id, sealed_smtp_url } = send.mailbox;
  await change.sql.query('UPDATE outreach_mailboxes SET smtp_error = $2 WHERE id = $1', [
    id,
    reason,
  ]);
  const mailboxes = await mailboxesOf(change);
  // A login that has been changed since is not the one that failed.
  const dead = mailboxes.find(
    (each) => cause === 'login' && each.sealed_smtp_url.equals(sealed_smtp_url),
  );

  if (!dead && hasAttemptsLeft(send)) return retryLater(change, send, reason, delays);
  if (!dead || !mailboxes.some((each) => each !== dead && each.status === 'active')) {
    note(change, send, rejection('transmission_failed', reason, change.now).event);
    await giveUp(change, send, dead ? 'auth_failed' : 'retries_exhausted', reason);
  }
  return dead && retire(change, dead, 'auth_failed');
}

function hasAttemptsLeft({ pending }: ClaimedSend): boolean {
  return pending.attempts + 1 < MAX_ATTEMPTS;
}

function eventOf(
  { now }: Change,
  { pending, claimedAt }: ClaimedSend,
  answer: Exclude<Answered, { is: 'unavailable' }>,
  { classify, delays }: Rules,
): SendEvent | undefined {
  const times = { builtAt: claimedAt, answeredAt: now, earlierDeferrals: pending.attempts };
  const exchange = {
    answer,
    recipient: pending.recipient,
    ...times,
    relayHost: answer.host,
    outcomeSource: 'answer',
  } as const;
  return outcomeOf(exchange, classify, delays).event;
}

function note(change: Change, { pending, mailbox }: ClaimedSend, event?: SendEvent): void {
  const sent = { from: mailbox.address, messageId: pending.message_id_header };
  // An attempt that will be made again may be made from another mailbox.
  if (event) observe(change, pending, event, event.type === 'email.deferred' ? undefined : sent);
}
