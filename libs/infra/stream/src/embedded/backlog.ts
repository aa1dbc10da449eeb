import { MAX_BATCH_RECORDS } from '../stream';

/** The lane of records that name no workspace, as all of the first release's do. */
export const COMMON_LANE = '';

/** A stored batch, without its records. All of them are in one lane. */
export interface BatchOutline {
  lane: string;
  offset: number;
  size: number;
  bytes: number;
}

/** How far a group has come: through all before `next`, and in some lanes further. */
export interface Place {
  next: number;
  ahead: Record<string, number>;
}

interface Lane {
  batches: BatchOutline[];
  bytes: number;
  isTaken: boolean;
}

/** A lane with no more than this waiting is light, unless its last records were slow to handle. */
const LIGHT_BYTES = 16_000;

/**
 * What one group has yet to consume of one topic, by lane. A lane's batches are taken in order, and
 * none past a batch of the common lane, which may hold earlier records of any key.
 */
export class Backlog {
  /** The offset after the last batch that was added. */
  end: number;
  length = 0;
  /** In the order of their turns. */
  private readonly lanes = new Map<string, Lane>();
  private readonly ahead: Map<string, number>;
  private readonly slow = new Set<string>();

  constructor({ next, ahead }: Place) {
    this.end = next;
    this.ahead = new Map(Object.entries(ahead));
  }

  add(batch: BatchOutline): void {
    this.end = batch.offset + batch.size;
    if (batch.offset < (this.ahead.get(batch.lane) ?? 0)) return;
    const lane = this.lanes.get(batch.lane) ?? { batches: [], bytes: 0, isTaken: false };
    lane.batches.push(batch);
    lane.bytes += batch.bytes;
    this.lanes.set(batch.lane, lane);
    this.length++;
  }

  /** What waits in the light lanes, as far as one handler may be given it. */
  takeLight(maxBytes: number): BatchOutline[] {
    const light = this.free().filter((lane) => this.isLight(lane));
    return this.take(light, maxBytes);
  }

  /** The start of the heavy lane whose turn it is. */
  takeHeavy(maxBytesOf: (lane: string) => number): BatchOutline[] {
    const lane = this.free().find((each) => !this.isLight(each));
    return lane?.batches[0] ? this.take([lane], maxBytesOf(lane.batches[0].lane)) : [];
  }

  /** Drops what was taken, and sends its lanes to the back of the round. */
  finish(taken: BatchOutline[], wasSlow: boolean): void {
    for (const { lane: name, offset, size, bytes } of taken) {
      const lane = this.lanes.get(name) as Lane;
      lane.batches.shift();
      lane.bytes -= bytes;
      lane.isTaken = false;
      this.length--;
      if (wasSlow) this.slow.add(name);
      else this.slow.delete(name);
      this.ahead.set(name, offset + size);
      this.lanes.delete(name);
      if (lane.batches.length > 0) this.lanes.set(name, lane);
    }
  }

  place(): Place {
    let next = this.end;
    for (const { batches } of this.lanes.values())
      next = Math.min(next, batches[0]?.offset ?? next);
    for (const [name, offset] of this.ahead) if (offset <= next) this.ahead.delete(name);
    return { next, ahead: Object.fromEntries(this.ahead) };
  }

  private isLight({ bytes, batches: [first] }: Lane): boolean {
    return bytes <= LIGHT_BYTES && !this.slow.has(first?.lane ?? COMMON_LANE);
  }

  private free(): Lane[] {
    return [...this.lanes.values()].filter(
      ({ isTaken, batches: [first] }) => !isTaken && first && this.mayGo(first),
    );
  }

  private mayGo({ lane, offset }: BatchOutline): boolean {
    const barrier = this.lanes.get(COMMON_LANE)?.batches[0]?.offset ?? Infinity;
    return lane === COMMON_LANE || offset < barrier;
  }

  private take(lanes: Lane[], maxBytes: number): BatchOutline[] {
    const taken: BatchOutline[] = [];
    let [records, bytes] = [0, 0];
    for (const lane of lanes) {
      for (const batch of lane.batches) {
        if (!this.mayGo(batch)) break;
        records += batch.size;
        bytes += batch.bytes;
        if (taken.length > 0 && (records > MAX_BATCH_RECORDS || bytes > maxBytes)) return taken;
        taken.push(batch);
        lane.isTaken = true;
      }
    }
    return taken;
  }
}
