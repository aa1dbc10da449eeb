// A message that passes a content filter, a forward or a requeue has several queue ids, and is
// still one email. This file decides which email an entry is.
import { deriveId } from '@mailtrail/events';
import { isNamed } from '../labels/logged-mail';
import type { HostQueue } from './host-queue';
import { LONGEST_PICKUP } from './known-filters';
import { inheritNames } from './named-recipients';
import {
  knowledgeOf,
  sawStart,
  type MessageKnowledge,
  type QueuedAs,
  type QueueEntry,
} from './queue-entry';

/** The least that a `Received` header adds to a message on its way back from a filter. */
const RECEIVED_HEADER_BYTES = 40;
const MAX_COPIES = 8;

/** `arrivedAt` stands in for the first line, when the log begins after it. */
export function identify(queue: HostQueue, entry: QueueEntry, arrivedAt = Infinity): QueuedAs {
  const parent = entry.identity ? undefined : confirmedParent(queue, entry);
  entry.likelyParentId = undefined;
  if (parent) continueAs(queue, parent, entry, arrivedAt);

  const { instance, queueId, startedAt, variant = '' } = entry;
  const acceptedAt = sawStart(entry) ? startedAt : Math.max(0, Math.min(startedAt, arrivedAt));
  const source = [queue.workspaceId, 'postfix', queue.host, instance, queueId, startedAt, variant];
  return (entry.identity ??= { emailId: deriveId('em', acceptedAt, ...source), acceptedAt });
}

/**
 * Makes two entries one email. If the child has already been reported as an email of its own, the
 * parent joins that one instead, and the answer is true.
 */
export function continueAs(
  queue: HostQueue,
  parent: QueueEntry,
  child: QueueEntry,
  arrivedAt?: number,
): boolean {
  const joinsChild = child.identity !== undefined && parent.identity === undefined;
  if (joinsChild) parent.identity = child.identity;
  const identity = identify(queue, parent, arrivedAt);
  child.identity ??= identity;
  child.likelyParentId = undefined;
  if (child.identity.emailId === identity.emailId && !child.inherited) {
    const known = knowledgeOf(parent);
    const instances = [...new Set([...(known.instances ?? []), parent.instance])];
    child.inherited = { ...known, instances };
    if (parent.named) inheritNames(parent, child, false);
    if (!known.arrival)
      parent.copyIds = [...(parent.copyIds ?? []), child.queueId].slice(0, MAX_COPIES);
  } else if (child.inherited?.queueIds.at(-1) === parent.queueId && !child.inherited.arrival) {
    inheritStart(parent, child.inherited);
  }
  queue.save(parent);
  queue.save(child);
  return joinsChild;
}

/** An entry, and the copies that were read before its start, which learn of that now. */
export function withCopies(queue: HostQueue, entry: QueueEntry): Set<QueueEntry> {
  const all = new Set([entry]);
  for (const parent of all) {
    for (const copy of (parent.copyIds ?? []).flatMap((id) => queue.generations(id))) {
      if (!copy.inherited || copy.identity?.emailId !== parent.identity?.emailId) continue;
      inheritStart(parent, copy.inherited);
      queue.save(copy);
      all.add(copy);
    }
  }
  return all;
}

/** For a parent whose first lines have been read since its copy inherited from it. */
function inheritStart(parent: QueueEntry, inherited: MessageKnowledge): void {
  const { arrival, headers, subject, sender } = knowledgeOf(parent);
  Object.assign(inherited, { arrival, headers, subject, sender });
}

/**
 * A filter's copy can reach its outcome before the original logs `queued as`, so the link is
 * guessed at first: the copy came from this machine, by another door, while an entry with the same
 * Message-ID was being delivered. An application that repeats a Message-ID uses the same door.
 */
export function likelyParentOf(queue: HostQueue, entry: QueueEntry): QueueEntry | undefined {
  const [messageId] = entry.messageIds;
  if (!messageId || entry.identity || entry.arrival?.isLocal === false) return undefined;
  return queue
    .namesakes(messageId)
    .map((id) => queue.generations(id).find((other) => other.messageIds[0] === messageId))
    .find(
      (other) =>
        other !== undefined &&
        other !== entry &&
        (awaitsPickup(other, entry) ||
          (other.endedAt === undefined &&
            !other.isWaiting &&
            other.arrival?.door !== entry.arrival?.door)),
    );
}

function confirmedParent(queue: HostQueue, entry: QueueEntry): QueueEntry | undefined {
  if (!entry.likelyParentId) return undefined;
  const parent = queue
    .generations(entry.likelyParentId)
    .find((other) => other.messageIds[0] === entry.messageIds[0]);
  if (!parent || areOfTwoCustomers(parent, entry)) return undefined;
  if (awaitsPickup(parent, entry)) return parent;

  // Had it ended, it would have named this entry by now.
  const grew = (entry.size ?? Infinity) >= (parent.size ?? 0) + RECEIVED_HEADER_BYTES;
  return parent.endedAt === undefined && grew ? parent : undefined;
}

/**
 * Two customers can choose one Message-ID, and neither may be shown the other's recipients. Rules play
 * no part in this, since ids must stay the same when they change.
 */
export function areOfTwoCustomers(a: QueueEntry, b: QueueEntry): boolean {
  const [first, second] = [marksOf(a), marksOf(b)];
  return first.some((mark, index) => mark && second[index] && mark !== second[index]);
}

function marksOf(entry: QueueEntry): (string | undefined)[] {
  const { headers = [], arrival } = knowledgeOf(entry);
  return [headers.find((each) => isNamed(each, 'x-mailtrail-subaccount'))?.value, arrival?.login];
}

function awaitsPickup({ pipedAt }: QueueEntry, child: QueueEntry): boolean {
  return pipedAt !== undefined && Math.abs(child.startedAt - pipedAt) < LONGEST_PICKUP;
}
