import type { ClassifyReply } from '@mailtrail/bounces';
import type { Observation } from '@mailtrail/events';
import { byRecipient, keyOf } from '../by-recipient';
import { hasFilterPort } from '../filter-signs';
import { deliveryDetail, discardDetail, failureDetail } from './attempt-detail';
import { handOver, routeOf, takeUp } from './filter-returns';
import type { HostQueue } from './host-queue';
import { continueAs } from './identity';
import { isForAutoresponder, noteLocalResult, tellLocalCopy } from './local-copies';
import { meaningOfSent, type Sent } from './meaning-of-sent';
import { endWait } from './named-recipients';
import { observe, type PostfixEvent } from './observe';
import type { PostfixAttempt, QueueLine } from './postfix-line';
import { sawStart, type QueueEntry } from './queue-entry';

/** Follows one `to=… status=…` line. */
export function applyAttempt(
  queue: HostQueue,
  entry: QueueEntry,
  attempt: PostfixAttempt,
  line: QueueLine,
  classify: ClassifyReply,
): Observation[] {
  const { recipient, originalRecipient, delay } = attempt;
  if (isForAutoresponder(attempt)) return [];
  if (!sawStart(entry)) {
    entry.since = Math.min(entry.since ?? Infinity, line.at - Math.round(delay * 1000));
  }
  trackDeferral(entry, attempt, line.at);
  if (entry.named)
    for (const address of [recipient, originalRecipient ?? '']) endWait(entry, address);

  const sent = attempt.status === 'sent' ? meaningOfSent(queue, entry, attempt, line) : undefined;
  // On its way into a filter, a copy has yet to show by which route it will leave.
  const isLeaving = entry.twinIds && sent?.is !== 'hop' && !hasFilterPort(attempt.relay);
  const returned = isLeaving ? takeUp(queue, entry, attempt, routeOf(attempt.relay)) : [];
  const told = tell(queue, entry, { attempt, sent }, line, classify);
  return returned.length > 0 ? [...returned, ...told] : told;
}

function tell(
  queue: HostQueue,
  entry: QueueEntry,
  { attempt, sent }: { attempt: PostfixAttempt; sent: Sent | undefined },
  line: QueueLine,
  classify: ClassifyReply,
): Observation[] {
  const { recipient, originalRecipient, delay, status, text } = attempt;
  const { at } = line;
  const outcome = (type: PostfixEvent['type'], detail: PostfixEvent['detail']): PostfixEvent => {
    return { at, recipient, originalRecipient, delay, type, detail, service: line.service };
  };
  const delivery = (): PostfixEvent => outcome('email.delivered', deliveryDetail(attempt, at));
  const rejection = (response: string): PostfixEvent =>
    outcome('email.rejected', discardDetail(attempt, response));

  // With no client to tell, cleanup turns its own refusal of local mail into a bounce.
  if (status !== 'sent' && line.daemon === 'cleanup') {
    return observe(queue, entry, { ...rejection(text), isRefusal: true });
  }
  // Whether a copy counts depended on the lines before it, and was settled at its first reading.
  if (sent?.is === 'local-copy' && line.isRepeat) return [];
  if (sent?.is === 'local-copy') {
    return tellLocalCopy(queue, entry, sent.as, sent.as === 'aside' ? delivery() : rejection(text));
  }

  const told = noteLocalResult(queue, entry, attempt, line);
  switch (sent?.is) {
    case undefined: {
      const type = status === 'deferred' ? 'email.deferred' : 'email.bounced';
      return told.concat(observe(queue, entry, outcome(type, failureDetail(attempt, classify))));
    }
    case 'delivery':
      return told.concat(observe(queue, entry, delivery()));
    case 'discard':
      return told.concat(observe(queue, entry, rejection(sent.reason)));
    case 'handed-over': {
      // An entry that was stored with no doubts took the filter for one by its name.
      if (entry.pipedAt !== undefined && !entry.doubts) return told;
      return told.concat(handOver(queue, entry, sent.route, delivery(), sent.isFilter));
    }
    case 'hop': {
      const key = keyOf(recipient);
      const alias = entry.aliases?.[key] ?? originalRecipient;
      if (alias) (sent.next.aliases ??= byRecipient())[key] = alias;
      const isNews = continueAs(queue, entry, sent.next, at - Math.round(delay * 1000));
      // The copy was labelled before it was known whose mail it is.
      return isNews ? told.concat(observe(queue, entry), observe(queue, sent.next)) : told;
    }
  }
}

/** Only ever moves forward, so that reading a line again cannot reopen a recipient. */
function trackDeferral(entry: QueueEntry, attempt: PostfixAttempt, at: number): void {
  const isDeferral = attempt.status === 'deferred';
  // Deferrals from before the first line read may yet come, from an older file.
  const awaitsOlder = entry.since !== undefined;
  if (entry.endedAt !== undefined || !(entry.deferrals ?? (isDeferral || awaitsOlder))) return;
  const key = keyOf(attempt.recipient);
  const deferrals = (entry.deferrals ??= byRecipient());
  const last = deferrals[key];

  if (!isDeferral) {
    if (last ?? awaitsOlder) deferrals[key] = null;
  } else if (last !== null && (!last || last.at <= at)) {
    deferrals[key] = { ...attempt, at };
    entry.isWaiting = true;
  }
}
