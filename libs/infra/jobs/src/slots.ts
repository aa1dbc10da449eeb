import type { Lane } from './lane';

type Contender = Pick<Lane<unknown, unknown>, 'inFlight' | 'isFailing' | 'lastStartedAt'>;

/**
 * Shares out the attempts that one process may have open. Failing lanes together get at most half,
 * and the share that is `reserved` is kept for lanes that have none open.
 */
export class Slots {
  private taken = 0;
  private takenByFailing = 0;

  constructor(
    private readonly total: number,
    private readonly reserved = 0,
  ) {}

  admits({ inFlight, isFailing }: Contender): boolean {
    if (isFailing && this.takenByFailing >= this.total / 2) return false;
    return this.taken < (inFlight === 0 ? this.total : this.total * (1 - this.reserved));
  }

  /** The one whose turn it is: it has the fewest attempts open, or else has waited the longest. */
  choose<T extends Contender>(contenders: T[]): T | undefined {
    let chosen: T | undefined;
    for (const each of contenders) {
      if (this.admits(each) && (!chosen || precedes(each, chosen))) chosen = each;
    }
    return chosen;
  }

  /** Takes a slot, and gives the function that frees it. */
  take({ isFailing }: Contender): () => void {
    const count = (change: number): void => {
      this.taken += change;
      if (isFailing) this.takenByFailing += change;
    };
    count(1);
    return () => count(-1);
  }
}

function precedes(a: Contender, b: Contender): boolean {
  return a.inFlight === b.inFlight ? a.lastStartedAt < b.lastStartedAt : a.inFlight < b.inFlight;
}
