import { setTimeout as sleep } from 'node:timers/promises';
import type { Log } from '@mailtrail/stream';

const POLL_INTERVAL = 100;
const LONGEST_PAUSE = 2000;

/**
 * Waits for each group in turn to get through what its topics hold when its turn comes. A service
 * publishes before it commits, so in pipeline order that covers all that came of the first topic too.
 */
export async function awaitConsumers(
  log: Log,
  topicsOf: ReadonlyMap<string, string[]>,
  { signal, onWait }: { signal: AbortSignal; onWait: (group: string | null) => Promise<void> },
): Promise<void> {
  for (const [group, topics] of topicsOf) {
    for (const topic of topics) {
      let positions = await log.positions(group, topic);
      const ends = new Map(positions.map(({ partition, end }) => [partition, end]));
      for (
        let round = 1;
        positions.some(({ partition, next }) => next < (ends.get(partition) ?? 0));
        round++
      ) {
        if (round === 1) await onWait(group);
        await sleep(Math.min(round * POLL_INTERVAL, LONGEST_PAUSE), undefined, { signal });
        positions = await log.positions(group, topic);
      }
    }
  }
  await onWait(null);
}
