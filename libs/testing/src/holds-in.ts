import { isDeepStrictEqual } from 'node:util';
import type { LogFormatName, Observation } from '@mailtrail/events';
import { storedStateReader } from './stored-state-reader';

const NOON = Date.UTC(2026, 5, 10, 12);

/**
 * What a log tells of holds, as `address held 60`, in seconds after noon on 10 June. It checks that a
 * cut and a repeat tell nothing else.
 */
export async function holdsIn(
  format: LogFormatName,
  log: (string | string[])[],
): Promise<string[]> {
  const lines = log.flat();
  const whole = await tell(format, [lines]);
  const cut = await tell(
    format,
    [...lines, ...lines].map((line) => [line]),
  );
  if (isDeepStrictEqual(whole, cut)) return whole;
  throw new Error(`cut and repeated, the log gives ${cut.join()} and not ${whole.join()}`);
}

async function tell(format: LogFormatName, batches: string[][]): Promise<string[]> {
  const reader = storedStateReader();
  const told: Observation[] = [];
  for (const lines of batches) {
    const piece = { format, lines, timezone: 'UTC', year: 2026, reference: 0 };
    told.push(...(await reader.read(piece)).observations);
  }
  const holds = told.flatMap(({ event }) => {
    const at = event?.held_at ?? event?.released_at;
    if (!event || !at) return [];
    return `${event.recipient} ${event.held_at ? 'held' : 'released'} ${(Date.parse(at) - NOON) / 1000}`;
  });
  return [...new Set(holds)];
}
