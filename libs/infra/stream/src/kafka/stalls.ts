import type { Cursor } from './cursors';
import type { Fetched } from './wire/fetch';

const FRUITLESS_FETCHES = 5;

/** Knows the partitions that have records to give, and in which fetches get no further. */
export class Stalls {
  private readonly stalls = new Map<Cursor, { since: number; fruitless: number }>();

  /** Answers whether the whole fetch was in vain, though records wait. */
  note(fetched: Fetched<Cursor>[]): boolean {
    const isFruitless = fetched.every(({ from, next }) => next === from.offset);
    for (const { from, next, end } of fetched) {
      const { since = Date.now(), fruitless = 0 } = this.stalls.get(from) ?? {};
      if (next > from.offset || next >= end) this.stalls.delete(from);
      else this.stalls.set(from, { since, fruitless: fruitless + Number(isFruitless) });
    }
    return isFruitless && fetched.some(({ from }) => this.stalls.has(from));
  }

  /** A full fetch leaves some partitions out, so beside busy ones a stall shows only in time. */
  problem(stuckAfter = Infinity): string | undefined {
    for (const [{ name, partition, offset }, { since, fruitless }] of this.stalls) {
      if (fruitless >= FRUITLESS_FETCHES || Date.now() - since > stuckAfter)
        return `cannot get past offset ${offset} in partition ${partition} of ${name}`;
    }
    return undefined;
  }
}
