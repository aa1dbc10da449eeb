import { DISORDER, generationAhead, spans } from './generations';
import { newEntry, type HostQueue } from './host-queue';
import type { QueueLine } from './postfix-line';
import { knowledgeOf, lastTimeOf, type QueueEntry } from './queue-entry';

const MINUTE = 60_000;
/** From `client=` to the end of the headers, for the slowest of clients. */
const LONGEST_SUBMISSION = 60 * MINUTE;

/**
 * The entry that a line is about: one already known, or a new one that begins with it. A line about a
 * hold begins none, since an email's id rests on the time of its entry's first line.
 */
export function entryFor(queue: HostQueue, line: QueueLine): QueueEntry | undefined {
  const entry = findOrBegin(queue, line);
  if (!entry?.isUnbegun || line.fact.kind === 'header') return entry;
  return Object.assign(entry, {
    startedAt: line.at,
    instance: line.instance,
    isUnbegun: undefined,
  });
}

function findOrBegin(queue: HostQueue, line: QueueLine): QueueEntry | undefined {
  const { fact, queueId } = line;
  if (fact.kind === 'opened') return entryOpenedBy(queue, line);
  const entry = queue.find(queueId, line) ?? entryAhead(queue, line);
  switch (fact.kind) {
    case 'hold':
    case 'held':
    case 'released':
    case 'scanned':
      return entry?.isUnbegun ? undefined : entry;
    case 'header':
      return entry && takesHeaders(entry, line.at)
        ? entry
        : { ...newEntry(queueId, line), isUnbegun: true };
    case 'subject':
      return entry && takesHeaders(entry, line.at) ? entry : newEntry(queueId, line);
    case 'turned-away':
      return entry?.named && entry;
    case 'message-id':
      return entry ? entryNamed(fact.messageId, entry, queue, line) : newEntry(queueId, line);
    default:
      return entry ?? newEntry(queueId, line);
  }
}

function entryAhead(queue: HostQueue, line: QueueLine): QueueEntry | undefined {
  const entry = generationAhead(queue.generations(line.queueId), line);
  if (entry) entry.since = line.at;
  return entry;
}

function entryOpenedBy(queue: HostQueue, line: QueueLine): QueueEntry {
  const all = queue.generations(line.queueId);
  const readBefore = all.find(
    ({ arrival }) => arrival?.at === line.at && arrival.door.startsWith(`${line.service} `),
  );
  const heardOfFirst = all.find(
    (entry) =>
      !entry.arrival &&
      (wasReadFromMiddle(entry, line.at) ||
        wasReadFromNextLines(entry, line.at) ||
        (entry.endedAt === undefined && Math.abs(entry.startedAt - line.at) < MINUTE)),
  );
  return readBefore ?? heardOfFirst ?? newEntry(line.queueId, line);
}

/** A message that Postfix makes itself has no `client=` line, so this one may begin a generation. */
function entryNamed(
  messageId: string,
  current: QueueEntry,
  queue: HostQueue,
  line: QueueLine,
): QueueEntry {
  const readBefore = queue
    .generations(line.queueId)
    .find((entry) => entry.messageIds.includes(messageId) && spans(entry, line.at, 0));
  if (readBefore) return readBefore;

  const age = line.at - current.startedAt;
  const isComingIn = current.endedAt === undefined && current.queuedAt === undefined;
  const isUnnamed = current.messageIds.length === 0;
  const wasReadLater =
    (current.since ?? current.arrival) !== undefined && line.at <= lastTimeOf(current);
  if (isUnnamed && wasReadLater) return current;
  if (isComingIn && age < (isUnnamed ? LONGEST_SUBMISSION : MINUTE)) return current;
  if (isUnnamed && age <= DISORDER && current.endedAt === undefined) return current;

  const arrival = current.arrival?.at === line.at ? current.arrival : undefined;
  return { ...newEntry(line.queueId, line), arrival, variant: age === 0 ? messageId : undefined };
}

/**
 * Whether the lines just after this one came first. A notice of Postfix's own has no line for its
 * arrival, and so lacks none.
 */
function wasReadFromNextLines(entry: QueueEntry, at: number): boolean {
  const lacksStart = entry.headers !== undefined || !knowledgeOf(entry).isNotice;
  return lacksStart && at <= entry.startedAt && entry.startedAt - at < MINUTE;
}

/** Headers are logged as a message comes in, so later ones are those of the next with its id. */
function takesHeaders({ queuedAt }: QueueEntry, at: number): boolean {
  return !queuedAt || at <= queuedAt + DISORDER;
}

/** Whether later lines came first, and show that the message had this id at this earlier time. */
function wasReadFromMiddle(entry: QueueEntry, at: number): boolean {
  return entry.since !== undefined && at < entry.startedAt && spans(entry, at, DISORDER);
}
