import { markOf, type LinesRead, type Sighting } from '../lines-read';
import type { PendingLine } from '../read-by-host';
import type { EximFact } from './exim-line';
import { recipientsOf, type SpoolEntry } from './spool-entry';

/** How a line is known again. Those that every queue run writes tell nothing new, and are not listed. */
export function sightingOf(
  fact: EximFact,
  { stamp, chunk }: PendingLine<unknown>,
  at: number,
): Sighting | undefined {
  const what = fact.kind === 'attempt' ? fact.status : fact.kind;
  if (what === 'skipped' || what === 'still-frozen' || what === 'unresolved') return undefined;
  // A header tells no event, and so needs no time.
  if (what === 'header') return undefined;
  const essence =
    fact.kind === 'attempt'
      ? `${what} ${fact.recipient} ${fact.target} ${fact.text.slice(0, 60)}`
      : what;
  const mayRecur = what === 'deferred' || what === 'frozen' || what === 'thawed';
  return { mark: markOf(essence), mayRecur, isOpening: what === 'arrival', at, stamp, chunk };
}

/** For an entry that was stored with no list of its lines. */
export function linesBehind(entry: SpoolEntry): LinesRead | undefined {
  if (!entry.arrival) return undefined;
  const start = entry.arrival.at;
  const unlistedUntil = recipientsOf(entry).reduce(
    (last, { lastDeferral }) => Math.max(last, lastDeferral?.at ?? 0),
    start,
  );
  return { start, lines: [markOf('arrival'), 0], unlistedUntil };
}
