import type { ClassifyReply } from '@mailtrail/bounces';
import type { Observation } from '@mailtrail/events';
import { noteLine, type Sighting } from '../lines-read';
import { applyAttempt } from './apply-attempt';
import {
  holdByOperator,
  holdOnArrival,
  release,
  releaseUnlogged,
  tellHoldOnArrival,
  turnAway,
} from './apply-hold';
import { deleteByOperator, end, expire } from './endings';
import { entryFor } from './entry-for';
import { expectReturn, handOver, MILTER, takeUp, twinsOf } from './filter-returns';
import { newEntry, type HostQueue } from './host-queue';
import { likelyParentOf, withCopies } from './identity';
import { forgetLocalFailures } from './local-copies';
import { endWait } from './named-recipients';
import { noteHeader, noteSubject } from './note-header';
import { observe, type PostfixEvent } from './observe';
import type { Place } from './place-line';
import type { HoldLine, QueueFact, QueueLine, RefusalLine } from './postfix-line';
import { doorOf, sawStart, type QueueEntry } from './queue-entry';
import { resume } from './resume';

const MAX_MESSAGE_IDS = 4;

/**
 * Moves the queue on by one line, and says what that line revealed. Reading a line again leaves the
 * queue as it was, and reveals the same or nothing. Gives nothing for a line that is of no use.
 * `earlyHold` is what held the message that this line opens.
 */
export function applyLine(
  queue: HostQueue,
  line: QueueLine,
  seen: Sighting,
  place: Place,
  classify: ClassifyReply,
  earlyHold?: HoldLine,
): Observation[] | undefined {
  line.at = place.at;
  line.isRepeat = place.isRepeat === true;
  const entry = place.entry ?? entryFor(queue, line);
  if (!entry) return undefined;
  entry.read = noteLine(entry.read, seen, line.at);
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
  const observations = observe(queue, entry, refusalIn(entry, refusal, at));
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
    case 'opened': {
      const isNews = !entry.arrival;
      entry.startedAt = Math.min(entry.startedAt, at);
      noteArrival(entry, fact, line);
      if (fact.continues) return resume(queue, entry, fact.continues, line);
      return catchUp(queue, entry, isNews);
    }

    case 'message-id':
      if (entry.messageIds.includes(fact.messageId)) return [];
      entry.messageIds = [...entry.messageIds, fact.messageId].slice(0, MAX_MESSAGE_IDS);
      entry.likelyParentId = likelyParentOf(queue, entry)?.queueId;
      entry.twinIds = twinsOf(queue, entry);
      if (entry.hold && entry.messageIds.length === 1) {
        const held = tellHoldOnArrival(queue, entry, line);
        if (held.length > 0) return held;
      }
      // A recipient refused during the SMTP dialogue was reported before the headers were known.
      return entry.identity && !entry.inherited ? observe(queue, entry) : [];

    case 'subject': {
      const isNews = entry.subject === undefined;
      noteSubject(entry, fact.subject, fact.header);
      if (fact.turnedAway) return turnAway(queue, entry, fact.turnedAway, at);
      return catchUp(queue, entry, isNews);
    }

    case 'header':
      return noteHeader(entry, fact.header) ? catchUp(queue, entry, true) : [];

    case 'activated': {
      const released = releaseUnlogged(queue, entry, at);
      if (entry.queuedAt === undefined) {
        entry.queuedAt = sawStart(entry) ? at : 0;
        entry.instance = line.instance;
        entry.sender = fact.sender;
        entry.size = fact.size;
      }
      if (at > entry.queuedAt) entry.retriedAt = Math.max(entry.retriedAt ?? at, at);
      entry.isWaiting = undefined;
      if (entry.localResults && !line.isRepeat) forgetLocalFailures(entry);
      if (entry.endedAt === undefined) queue.listAsNamesake(entry, true);
      return released.length > 0 ? released : catchUp(queue, entry);
    }

    case 'attempt':
      return applyAttempt(queue, entry, fact, line, classify);

    case 'refusal':
      endWait(entry, fact.recipient);
      if (fact.isMilterDiscard && !entry.hold) {
        return handOver(queue, entry, MILTER, refusalIn(entry, fact, at));
      }
      return [
        ...takeUp(queue, entry, fact),
        ...observe(queue, entry, refusalIn(entry, fact, at)),
        ...turnAway(queue, entry, fact.turnedAway, at),
      ];

    case 'scanned':
      return expectReturn(queue, entry, at);

    case 'turned-away':
      return turnAway(queue, entry, fact.turnedAway, at);

    case 'hold':
      return holdOnArrival(queue, entry, fact, line);

    case 'held':
      return holdByOperator(queue, entry, at);

    case 'released':
      return release(queue, entry, at);

    case 'expired':
      return expire(queue, entry, at, classify);

    case 'notified':
      queue.save(
        Object.assign(queue.find(fact.noticeId, line) ?? newEntry(fact.noticeId, line), {
          isNotice: true,
        }),
      );
      return [];

    case 'deleted':
      return deleteByOperator(queue, entry, at);

    case 'removed':
      end(queue, entry, at);
      return [];
  }
}

function noteArrival(
  entry: QueueEntry,
  { client, isLocal, login, proxied, continues }: Extract<QueueFact, { kind: 'opened' }>,
  { at, service }: QueueLine,
): void {
  const arrival = (entry.arrival ??= { at, door: doorOf(service, client), isLocal });
  // An entry that an earlier version stored gains these when its line is read again.
  if (login) arrival.login ??= login;
  if (proxied) arrival.proxied ??= proxied;
  if (continues) arrival.isReturn = true;
}

/**
 * Tells the facts of a message whose outcomes were read before its start. `isNewsOfArrival` is for a new
 * line of the kind that Postfix writes before it queues a message. Mail with no sender has then been
 * taken for a notice, and has told nothing.
 */
function catchUp(queue: HostQueue, entry: QueueEntry, isNewsOfArrival = false): Observation[] {
  const wasQueued = entry.queuedAt !== undefined && entry.sender !== '';
  const isLate = entry.since !== undefined || (isNewsOfArrival && wasQueued);
  if (!isLate || !entry.identity || !sawStart(entry)) return [];
  return [...withCopies(queue, entry)].flatMap((each) => observe(queue, each));
}

/** Takes what a refusal tells of its message, and gives the recipient's outcome. */
function refusalIn(entry: QueueEntry, refusal: RefusalLine, at: number): PostfixEvent {
  entry.sender ??= refusal.sender;
  entry.subject ??= refusal.subject;
  return {
    type: 'email.rejected',
    at,
    recipient: refusal.recipient,
    detail: { rejection_reason: 'policy_rejection', response: refusal.text },
    isRefusal: true,
  };
}
