// Which mails arrived again, and whether SMTP's own doubt accounts for it.
import type { Struck } from './faults';
import type { Arrival } from './mail-server';

/** How long a busy machine may take to record an answer, once nothing keeps it from that. */
const RECORDING_TIME = 2000;
/** The server may read the final dot a little after its sender has died. */
const READING_TIME = 1000;

export interface Double {
  first: Arrival;
  again: Arrival;
  /** The kill that came between the first one's final dot and the recording of its answer. */
  excuse?: Struck;
}

export function doublesIn(arrivals: Arrival[], struck: Struck[]): Double[] {
  const latest = new Map<string, Arrival>();
  return arrivals.flatMap((again) => {
    const first = latest.get(again.recipient);
    latest.set(again.recipient, again);
    return first ? { first, again, excuse: killInDoubt(first, again, struck) } : [];
  });
}

/** A repeat that was sent while the first sender still lived is no consequence of its death. */
function killInDoubt(first: Arrival, again: Arrival, struck: Struck[]): Struck | undefined {
  const recordedBy = recordableAt(first, struck) + RECORDING_TIME;
  return struck.find(
    ({ killed }) =>
      killed !== undefined &&
      killed.pid === first.sender?.pid &&
      killed.at >= first.at - READING_TIME &&
      killed.at <= Math.min(recordedBy, again.at),
  );
}

/**
 * An answer cannot be recorded while PostgreSQL is down, or while a process is frozen that is its
 * sender, or may hold the lock of its row.
 */
function recordableAt({ answeredAt, sender }: Arrival, struck: Struck[]): number {
  const service = sender?.name.replace(/-\d+$/, '');
  const lockers = service === 'outreach' ? [service, 'api'] : [service];
  const hindrances = struck.filter(
    ({ kind, target }) =>
      target === 'PostgreSQL' ||
      (kind === 'freeze a service' && lockers.some((name) => target.startsWith(`${name}-`))),
  );
  return hindrances
    .toSorted((a, b) => a.began - b.began)
    .reduce(
      (at, { began, ended }) => (began <= at + RECORDING_TIME ? Math.max(at, ended) : at),
      answeredAt,
    );
}
