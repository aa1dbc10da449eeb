import { DISORDER } from './generations';
import { newEntry, type HostQueue } from './host-queue';
import { isThisMachine } from './patterns';
import type { NextHop, PostfixAttempt, QueueLine } from './postfix-line';
import type { QueueEntry } from './queue-entry';

export type Sent =
  | { is: 'delivery' }
  /** The message goes on under another id on this host. */
  | { is: 'hop'; next: QueueEntry }
  /** A filter took it, and will give it back through `sendmail`. */
  | { is: 'piped' }
  | { is: 'discard' };

/** A pipe logs the same words for a filter as for a mailbox, so only its name can tell. */
const FILTER_SERVICE = /filt|spam|scan|clam|amavis|virus|dkim|disclaimer|altermime/i;
/** How amavis says that it handed the message back to this machine. */
const REINJECTED = /^250 [\d.]+ (?:Ok, id=[\w-]+, )?from MTA\((?:smtp:)?\[(?:127\.0\.0\.1|::1)\]/;
const DISCARDED = /^250 .{0,40}\bdiscard/i;

/** `status=sent` only says that this queue is done with the recipient. */
export function meaningOfSent(
  queue: HostQueue,
  entry: QueueEntry,
  attempt: PostfixAttempt,
  line: QueueLine,
): Sent {
  const { relay, text } = attempt;
  const next = nextEntry(queue, entry, attempt, line);
  if (next) return { is: 'hop', next };
  if (line.daemon === 'discard' || (couldBeFilter(relay) && DISCARDED.test(text))) {
    return { is: 'discard' };
  }
  if (line.daemon === 'pipe' && FILTER_SERVICE.test(relay.name)) return { is: 'piped' };
  return { is: 'delivery' };
}

/**
 * Remote servers also answer `queued as`, and a loopback relay can be a real delivery. What marks a
 * hop is that this host itself took in that id, during this message's stay, as the same message.
 */
function nextEntry(
  queue: HostQueue,
  entry: QueueEntry,
  { nextId, relay, text, delay }: PostfixAttempt,
  line: QueueLine,
): QueueEntry | undefined {
  if (!nextId) return undefined;
  const isCertain =
    (line.daemon === 'local' && text.startsWith('forwarded as ')) ||
    (isThisMachine(relay.address) && REINJECTED.test(text));

  const since = Math.min(entry.startedAt, line.at - delay * 1000) - DISORDER;
  const next = queue
    .generations(nextId)
    .find(
      (other) =>
        other !== entry &&
        other.startedAt >= since &&
        other.startedAt <= line.at + DISORDER &&
        (isCertain || isSameMessage(entry, other)),
    );
  return next ?? (isCertain && nextId !== entry.queueId ? newEntry(nextId, line) : undefined);
}

function isSameMessage(a: QueueEntry, b: QueueEntry): boolean {
  if (a.identity && a.identity.emailId === b.identity?.emailId) return true;
  const [first, second] = [a.messageIds[0], b.messageIds[0]];
  return !first || !second || first === second;
}

/** Filters in a container of their own keep the conventional ports, 10024 and its neighbours. */
function couldBeFilter({ address, port = 0 }: NextHop): boolean {
  return isThisMachine(address) || (port >= 10_000 && port < 10_100);
}
