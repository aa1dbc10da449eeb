// Many filters take a message as a mailbox would, and hand it back without saying under which id.
// What gives them away is a twin: an entry with the same Message-ID that came from where the message
// went, and goes on to the same recipient by another route. A route that has done so is a filter.
import type { Observation } from '@mailtrail/events';
import { byRecipient, keyOf } from '../by-recipient';
import { doubt, doubtAbout, withdraw } from './doubts';
import type { HostQueue } from './host-queue';
import { areOfTwoCustomers, continueAs, identify } from './identity';
import { LONGEST_PICKUP } from './known-filters';
import { nameRecipient } from './named-recipients';
import { observe, type PostfixEvent } from './observe';
import type { NextHop, PostfixAttempt } from './postfix-line';
import { filterDoubts, type Doubt, type QueueEntry } from './queue-entry';

/** The route of a message that a milter discarded. MailScanner's takes a copy of each first. */
export const MILTER = 'milter discard';
const NO_ROUTE = 'none';
const MAX_TAKEN_UP = 100;

export function routeOf({ name, address, port }: NextHop): string {
  return address === undefined ? name : `[${address}]:${port ?? ''}`;
}

/** Tells of a recipient whose mail went by a route that is a filter, or may prove to be one. */
export function handOver(
  queue: HostQueue,
  entry: QueueEntry,
  route: string,
  outcome: PostfixEvent,
  isCertain = false,
): Observation[] {
  const { recipient, at, isRefusal } = outcome;
  const known = doubtAbout(entry, recipient);
  // A line that is read again is told as it was at first.
  const isFilter =
    isCertain || (known?.as === 'filter' ? !known.told : queue.filters.noteHandOver(route, at));
  const type = isRefusal ? 'email.accepted' : 'email.processed';
  const told = observe(queue, entry, isFilter ? { ...outcome, type, detail: {} } : outcome);
  if (!known) {
    doubt(entry, recipient, { as: 'filter', route, at }, isFilter ? [] : told);
  }
  // These run on this machine, and what comes from there next is theirs whoever it is for.
  if (isFilter && !route.startsWith('[')) entry.pipedAt = at;
  if (isFilter && isRefusal) nameRecipient(entry, recipient).isWaiting = true;
  queue.listAsNamesake(entry, true);
  return told;
}

/** MailScanner says that it is handing back a message which its milter discarded. */
export function expectReturn(queue: HostQueue, entry: QueueEntry, at: number): Observation[] {
  const doubts = filterDoubts(entry).filter(({ route }) => route === MILTER);
  if (doubts.length === 0) return [];
  queue.filters.noteReturn(MILTER);
  entry.pipedAt = at;
  return doubts.flatMap((each) => {
    if (each.told) nameRecipient(entry, each.told.recipient);
    const withdrawn = withdraw(queue, entry, each);
    each.at = at;
    return withdrawn;
  });
}

/** The entries that one which is coming in may be a filter's copy of. */
export function twinsOf(queue: HostQueue, entry: QueueEntry): string[] | undefined {
  const [messageId] = entry.messageIds;
  if (!messageId || !entry.arrival) return undefined;
  const twins = queue.namesakes(messageId).filter((id) => {
    const twin = twinUnder(id, queue, entry);
    const isActive = twin && twin.endedAt === undefined && !twin.isWaiting;
    const isOtherDoor = twin?.arrival?.door !== entry.arrival?.door;
    if (isActive && (isOtherDoor || entry.arrival?.isLocal)) return true;
    return twin && filterDoubts(twin).some((each) => isReturnFrom(each, entry));
  });
  return twins.length > 0 ? twins : undefined;
}

/**
 * Call before a recipient is told of, with the route that was tried if one was. Takes back what was
 * told of the filter that handed the mail back.
 */
export function takeUp(
  queue: HostQueue,
  copy: QueueEntry,
  { recipient, originalRecipient }: Pick<PostfixAttempt, 'recipient' | 'originalRecipient'>,
  route = NO_ROUTE,
): Observation[] {
  for (const id of copy.twinIds ?? []) {
    const twin = twinUnder(id, queue, copy);
    // An application that sends one mail twice uses one door, and the second may find no route.
    const isOtherDoor = twin?.arrival?.door !== copy.arrival?.door;
    if (!twin || (route === NO_ROUTE && !isOtherDoor)) continue;

    const alias = isOtherDoor ? originalRecipient : undefined;
    const address = doubtAbout(twin, recipient) ? recipient : (alias ?? recipient);
    const handed = doubtAbout(twin, address);
    if (handed?.as === 'filter' && handed.route !== route && isReturnFrom(handed, copy)) {
      return join(queue, twin, copy, handed, [address, recipient]);
    }
    // A milter's line names only the last recipient.
    if (isOtherDoor && !copy.identity && filterDoubts(twin).some((each) => each.route === MILTER)) {
      if (!areOfTwoCustomers(twin, copy)) continueAs(queue, twin, copy);
    } else if (!handed && twin.endedAt === undefined) {
      noteTakenUp(twin, address, { id: copy.queueId, route });
      queue.save(twin);
    }
  }
  return [];
}

/** The copy that has already tried a recipient which this entry has only now sent by a route. */
export function earlyCopy(
  queue: HostQueue,
  entry: QueueEntry,
  recipient: string,
  route: string,
  at: number,
): QueueEntry | undefined {
  const taken = entry.takenUp?.[keyOf(recipient)];
  const copy = taken && taken.route !== route ? twinUnder(taken.id, queue, entry) : undefined;
  if (!copy || !isReturnFrom({ route, at }, copy)) return undefined;
  queue.filters.noteReturn(route);
  return copy;
}

function join(
  queue: HostQueue,
  twin: QueueEntry,
  copy: QueueEntry,
  handed: Doubt,
  [handedAs, triedAs]: [string, string],
): Observation[] {
  // A milter also discards for good, and an operator may then release its copy by hand.
  if (handed.route !== MILTER) queue.filters.noteReturn(handed.route);
  const identity = identify(queue, twin);
  if (copy.identity && copy.identity.emailId !== identity.emailId) {
    (copy.toldUnder ??= byRecipient())[keyOf(triedAs)] = identity;
  }
  continueAs(queue, twin, copy);
  if (handed.told) (copy.takenIds ??= byRecipient())[keyOf(triedAs)] = handed.told.id;
  nameRecipient(copy, handedAs);
  return withdraw(queue, twin, handed);
}

function noteTakenUp(twin: QueueEntry, address: string, by: { id: string; route: string }): void {
  const takenUp = (twin.takenUp ??= byRecipient());
  if (Object.keys(takenUp).length < MAX_TAKEN_UP) takenUp[keyOf(address)] ??= by;
}

function isReturnFrom({ route, at }: Pick<Doubt, 'route' | 'at'>, copy: QueueEntry): boolean {
  const { isLocal = false, door = '' } = copy.arrival ?? {};
  const address = /^\[.*\]/.exec(route)?.[0];
  const isFromThere = isLocal || (address !== undefined && door.endsWith(address));
  return isFromThere && Math.abs(copy.startedAt - at) < LONGEST_PICKUP;
}

function twinUnder(id: string, queue: HostQueue, entry: QueueEntry): QueueEntry | undefined {
  const [messageId] = entry.messageIds;
  return queue.generations(id).find((each) => each !== entry && each.messageIds[0] === messageId);
}
