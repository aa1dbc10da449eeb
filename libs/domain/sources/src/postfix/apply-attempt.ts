import type { ClassifyReply } from '@mailtrail/bounces';
import { addressKey, type Observation } from '@mailtrail/events';
import { deliveryDetail, failureDetail } from './attempt-detail';
import type { HostQueue } from './host-queue';
import { continueAs } from './identity';
import { meaningOfSent } from './meaning-of-sent';
import { endWait } from './named-recipients';
import { observe, type PostfixEvent } from './observe';
import type { PostfixAttempt, QueueLine } from './postfix-line';
import { byRecipient, type QueueEntry } from './queue-entry';

/** Follows one `to=… status=…` line. */
export function applyAttempt(
  queue: HostQueue,
  entry: QueueEntry,
  attempt: PostfixAttempt,
  line: QueueLine,
  classify: ClassifyReply,
): Observation[] {
  const { recipient, originalRecipient, delay, status, text } = attempt;
  const report = ({
    type,
    detail,
    isRefusal,
  }: Pick<PostfixEvent, 'type' | 'detail' | 'isRefusal'>): Observation[] =>
    observe(queue, entry, {
      at: line.at,
      recipient,
      originalRecipient,
      delay,
      type,
      detail,
      isRefusal,
    });
  const rejection = {
    type: 'email.rejected',
    detail: { rejection_reason: 'policy_rejection', response: text },
  } as const;

  trackDeferral(entry, attempt, line.at);
  if (entry.named)
    for (const address of [recipient, originalRecipient ?? '']) endWait(entry, address);
  if (status !== 'sent') {
    // With no client to tell, cleanup turns its own refusal of local mail into a bounce.
    if (line.daemon === 'cleanup') return report({ ...rejection, isRefusal: true });
    return report({ type: `email.${status}`, detail: failureDetail(attempt, classify) });
  }

  const sent = meaningOfSent(queue, entry, attempt, line);
  switch (sent.is) {
    case 'delivery':
      return report({ type: 'email.delivered', detail: deliveryDetail(attempt) });
    case 'discard':
      return report(rejection);
    case 'piped':
      entry.pipedAt = line.at;
      return [];
    case 'hop': {
      const key = `<${addressKey(recipient)}` as const;
      const alias = entry.aliases?.[key] ?? originalRecipient;
      if (alias) (sent.next.aliases ??= byRecipient())[key] = alias;
      const isNews = continueAs(queue, entry, sent.next, line.at - Math.round(delay * 1000));
      return isNews ? observe(queue, entry) : [];
    }
  }
}

/** Only ever moves forward, so that reading a line again cannot reopen a recipient. */
function trackDeferral(entry: QueueEntry, attempt: PostfixAttempt, at: number): void {
  if (entry.endedAt !== undefined || (!entry.deferrals && attempt.status !== 'deferred')) return;
  const key = `<${addressKey(attempt.recipient)}` as const;
  const last = entry.deferrals?.[key];
  if (last === null || (last && last.at > at)) return;

  if (attempt.status === 'deferred') {
    (entry.deferrals ??= byRecipient())[key] = { ...attempt, at };
    entry.isWaiting = true;
  } else if (entry.deferrals && last) {
    entry.deferrals[key] = null;
  }
}
