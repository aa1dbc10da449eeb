import { addressKey, RecencyMap, type Observation, type Occurrence } from '@mailtrail/events';
import { Spill } from '@mailtrail/io';

/**
 * Gathers each message's observations until no more are expected. The latest messages are in memory.
 * An older one waits in a file if a recipient is deferred or on hold, or with `holdsAll` in any case.
 */
export class HeldMessages {
  private readonly recent: RecencyMap<Observation[]>;
  private readonly spill = new Spill<Observation[]>();
  private readonly leaving: [id: string, latest: Observation[]][] = [];

  constructor(
    capacity: number,
    private readonly options: { holdsAll: boolean },
  ) {
    this.recent = new RecencyMap(capacity, (latest, id) => void this.leaving.push([id, latest]));
  }

  add(observation: Observation): void {
    const id = observation.email_id;
    const known = this.recent.get(id);
    known?.push(observation);
    this.recent.set(id, known ?? [observation]);
  }

  /** The messages of which no more is expected. */
  *finished(): Generator<Observation[]> {
    for (const [id, latest] of this.leaving.splice(0)) {
      // What went before is read back only when it may be time, or each retry would read it all.
      const mustWait = this.options.holdsAll || isUnfinished(latest);
      const all = mustWait ? latest : this.withEarlier(id, latest);
      if (mustWait || isUnfinished(all)) this.spill.add(id, all);
      else yield all;
    }
  }

  /** The rest, when the input has ended. */
  *all(): Generator<Observation[]> {
    this.recent.dropAll();
    yield* this.finished();
    for (const parts of this.spill.drain()) yield parts.flat();
  }

  close(): void {
    this.spill.close();
  }

  private withEarlier(id: string, latest: Observation[]): Observation[] {
    const earlier = this.spill.take(id);
    return earlier.length > 0 ? earlier.flat().concat(latest) : latest;
  }
}

/** Whether the last that was heard of some recipient is that it waits in a queue. */
function isUnfinished(observations: Observation[]): boolean {
  if (!observations.some(({ event }) => event && isWaiting(event))) return false;
  const waiting = new Set<string>();
  for (const { event } of observations) {
    if (event && isWaiting(event)) waiting.add(addressKey(event.recipient));
    else if (event) waiting.delete(addressKey(event.recipient));
  }
  return waiting.size > 0;
}

function isWaiting({ type, held_at, released_at }: Occurrence): boolean {
  return type === 'email.deferred' || (held_at ?? released_at) !== undefined;
}
