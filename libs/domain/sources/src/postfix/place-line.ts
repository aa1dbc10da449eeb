import {
  align,
  markOf,
  recall,
  zoneOf,
  type LinesRead,
  type Placing,
  type Sighting,
} from '../lines-read';
import type { PendingLine } from '../read-by-host';
import { DISORDER, spans } from './generations';
import type { HostQueue } from './host-queue';
import type { QueueLine } from './postfix-line';
import { doorOf, sawStart, type QueueEntry } from './queue-entry';

export interface Place extends Placing {
  /** Set if the line does not count under the time of its stamp. */
  entry?: QueueEntry;
}

export function sightingOf(
  line: QueueLine,
  { stamp, chunk }: PendingLine<unknown>,
  at: number,
): Sighting {
  const { kind } = line.fact;
  const mayRecur = kind === 'activated' || kind === 'held' || kind === 'released';
  return {
    mark: markOf(essenceOf(line)),
    mayRecur,
    isOpening: kind === 'opened',
    at,
    stamp,
    chunk,
  };
}

/** Gives a line that was read before its first time, and a new one a time that fits its message's. */
export function placeLine(queue: HostQueue, line: QueueLine, seen: Sighting): Place {
  const all = queue.generations(line.queueId);
  const zone = zoneOf(seen);
  let isTaken = false;
  for (const entry of all) {
    const read = (entry.read ??= linesBehind(entry));
    if (!read) continue;
    // An id that is in use again has lines much like those of its last use.
    if (isTaken && read.zone === zone) continue;
    const known = recall(read, seen);
    if (known?.at === seen.at) return known;
    if (known) {
      // The line may go no further, and what it showed of this reading must be kept.
      queue.save(entry);
      return { ...known, entry };
    }
    isTaken ||= entry.endedAt === undefined && read.zone === zone && spans(entry, seen.at, 0);
  }

  const [entry] = all;
  const aligned = entry?.read && line.fact.kind !== 'opened' ? align(entry.read, seen) : undefined;
  if (aligned?.isUnlisted) return aligned;
  const fits = entry && aligned && aligned.at !== seen.at && spans(entry, aligned.at, DISORDER);
  return fits ? { ...aligned, entry } : { at: seen.at };
}

/** What tells a line from its message's others. Loggers differ in how they escape and cut the rest. */
function essenceOf({ fact, service, daemon }: QueueLine): string {
  switch (fact.kind) {
    case 'opened':
      return doorOf(service, fact.client);
    case 'message-id':
      return fact.messageId;
    case 'header':
      return fact.header.name;
    case 'attempt':
      return `${fact.recipient} ${fact.status} ${fact.delay} ${daemon === 'local' ? fact.text : daemon}`;
    case 'refusal':
    case 'hold':
      return `${fact.kind} ${fact.recipient ?? ''}`;
    default:
      return fact.kind;
  }
}

/** For an entry that was stored with no list of its lines. */
function linesBehind(entry: QueueEntry): LinesRead | undefined {
  if (!sawStart(entry)) return undefined;
  const { arrival, startedAt, queuedAt = 0, endedAt = 0, deferrals = {} } = entry;
  const deferredAt = Object.values(deferrals).map((last) => last?.at ?? 0);
  return {
    start: startedAt,
    lines: arrival ? [markOf(arrival.door), arrival.at - startedAt] : [],
    unlistedUntil: deferredAt.reduce(
      (a, b) => Math.max(a, b),
      Math.max(startedAt, queuedAt, endedAt),
    ),
  };
}
