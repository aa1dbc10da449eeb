import type { ClassifyReply } from '@mailtrail/bounces';
import type { Observation } from '@mailtrail/events';
import { applyAttempt } from './apply-attempt';
import {
  holdByOperator,
  holdOnArrival,
  rejectWaiting,
  release,
  releaseUnlogged,
  tellHoldOnArrival,
  turnAway,
} from './apply-hold';
import { expiryDetail } from './attempt-detail';
import { entryFor } from './entry-for';
import { newEntry, type HostQueue } from './host-queue';
import { continueAs, likelyParentOf } from './identity';
import { endWait, inheritNames, waitingIn } from './named-recipients';
import { observe, type PostfixEvent } from './observe';
import type { HoldLine, PostfixAttempt, QueueLine, RefusalLine } from './postfix-line';
import type { QueueEntry } from './queue-entry';

const MAX_MESSAGE_IDS = 4;
const DELETED = {
  rejection_reason: 'transmission_failed',
  response: 'deleted from the queue',
} as const;

/**
 * Moves the queue on by one line, and says what that line revealed. Reading a line again leaves the
 * queue as it was, and reveals the same or nothing. Gives nothing for a line that is of no use.
 * `earlyHold` is what held the message that this line opens.
 */
export function applyLine(
  queue: HostQueue,
  line: QueueLine,
  classify: ClassifyReply,
  earlyHold?: HoldLine,
): Observation[] | undefined {
  const entry = entryFor(queue, line);
  if (!entry) return undefined;
  const observations = apply(queue, entry, line, classify);
  if (earlyHold) observations.push(...holdOnArrival(queue, entry, earlyHold, line));
  queue.save(entry);
  return observations;
}

/** A refusal that never had a queue id stands as a message of its own. */
export function observeRefusal(queue: HostQueue, refusal: RefusalLine, at: number): Observation[] {
  const entry: QueueEntry = {
    ...newEntry('NOQUEUE', { instance: '', at }),
    variant: `${refusal.sender} ${refusal.recipient}`,
    isNotice: false,
  };
  const observations = refuse(queue, entry, refusal, at);
  for (const { message } of observations) message.queue_ids = [];
  return observations;
}

function apply(
  queue: HostQueue,
  entry: QueueEntry,
  line: QueueLine,
  classify: ClassifyReply,
): Observation[] {
  const { fact, at } = line;
  switch (fact.kind) {
    case 'opened':
      entry.startedAt = Math.min(entry.startedAt, at);
      entry.arrival ??= { at, door: `${line.service} ${fact.client}`, isLocal: fact.isLocal };
      return fact.continues ? resume(queue, entry, fact.continues, line) : [];

    case 'message-id':
      if (entry.messageIds.includes(fact.messageId)) return [];
      entry.messageIds = [...entry.messageIds, fact.messageId].slice(0, MAX_MESSAGE_IDS);
      entry.likelyParentId = likelyParentOf(queue, entry)?.queueId;
      if (entry.hold && entry.messageIds.length === 1) {
        const held = tellHoldOnArrival(queue, entry, line);
        if (held.length > 0) return held;
      }
      // A recipient refused during the SMTP dialogue was reported before the headers were known.
      return entry.identity && !entry.inherited ? observe(queue, entry) : [];

    case 'subject':
      // Header checks also see the subjects of attached messages, which come later.
      entry.subject ??= fact.subject;
      return fact.turnedAway ? turnAway(queue, entry, fact.turnedAway, at) : [];

    case 'activated': {
      const released = releaseUnlogged(queue, entry, at);
      if (entry.queuedAt === undefined) {
        const isRetry = !entry.arrival && entry.messageIds.length === 0;
        entry.queuedAt = isRetry ? 0 : at;
        entry.instance = line.instance;
        entry.sender = fact.sender;
        entry.size = fact.size;
      }
      entry.isWaiting = undefined;
      if (entry.endedAt === undefined) queue.listAsNamesake(entry, true);
      return released;
    }

    case 'attempt':
      return applyAttempt(queue, entry, fact, line, classify);

    case 'refusal':
      endWait(entry, fact.recipient);
      return [...refuse(queue, entry, fact, at), ...turnAway(queue, entry, fact.turnedAway, at)];

    case 'turned-away':
      return turnAway(queue, entry, fact.turnedAway, at);

    case 'hold':
      return holdOnArrival(queue, entry, fact, line);

    case 'held':
      return holdByOperator(queue, entry, at);

    case 'released':
      return release(queue, entry, at);

    case 'expired':
      return giveUp(queue, entry, at, (last) => ({
        type: 'email.bounced',
        detail: expiryDetail(last, classify),
      }));

    case 'notified':
      queue.save(
        Object.assign(queue.find(fact.noticeId, line) ?? newEntry(fact.noticeId, line), {
          isNotice: true,
        }),
      );
      return [];

    case 'deleted': {
      const observations = [
        ...giveUp(queue, entry, at, () => ({ type: 'email.rejected', detail: DELETED })),
        ...rejectWaiting(queue, entry, at, DELETED),
      ];
      end(queue, entry, at);
      return observations;
    }

    case 'removed':
      end(queue, entry, at);
      return [];
  }
}

function refuse(
  queue: HostQueue,
  entry: QueueEntry,
  refusal: RefusalLine,
  at: number,
): Observation[] {
  entry.sender ??= refusal.sender;
  entry.subject ??= refusal.subject;
  return observe(queue, entry, {
    type: 'email.rejected',
    at,
    recipient: refusal.recipient,
    detail: { rejection_reason: 'policy_rejection', response: refusal.text },
    isRefusal: true,
  });
}

/** `orig_id=` after a requeue, or `orig_queue_id=` from a filter that speaks XFORWARD. */
function resume(
  queue: HostQueue,
  entry: QueueEntry,
  parentId: string,
  line: QueueLine,
): Observation[] {
  const parent = queue.find(parentId, line);
  if (!parent || parent === entry || entry.identity) return [];
  continueAs(queue, parent, entry);
  if (line.daemon !== 'pickup') return [];

  const released = release(queue, parent, line.at);
  entry.deferrals = parent.deferrals;
  entry.hold = parent.hold && { releasedAt: parent.hold.releasedAt };
  inheritNames(parent, entry, true);
  end(queue, parent, line.at);
  queue.save(parent);
  return released;
}

/** Ends every recipient that is still deferred. The line that gives up names none of them. */
function giveUp(
  queue: HostQueue,
  entry: QueueEntry,
  at: number,
  outcomeOf: (lastDeferral: PostfixAttempt) => Pick<PostfixEvent, 'type' | 'detail'>,
): Observation[] {
  const { deferrals = {} } = entry;
  return (Object.keys(deferrals) as `<${string}`[]).flatMap((key) => {
    const last = deferrals[key];
    if (!last) return [];
    deferrals[key] = null;
    const { recipient, originalRecipient } = last;
    return observe(queue, entry, { at, recipient, originalRecipient, ...outcomeOf(last) });
  });
}

function end(queue: HostQueue, entry: QueueEntry, at: number): void {
  entry.endedAt ??= at;
  entry.deferrals = undefined;
  if (entry.named) for (const { recipient } of waitingIn(entry)) endWait(entry, recipient);
  if (entry.pipedAt === undefined) queue.listAsNamesake(entry, false);
}
