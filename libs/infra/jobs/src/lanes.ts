import type { DueLane } from './job-queue';
import type { Lane } from './lane';

const FIRST_REST = 1000;
const LONGEST_REST = 30_000;

/** The lanes of one queue that have work or have just had some, and which of them rest after a failure. */
export class Lanes<OwnLane extends Lane<unknown, unknown>> {
  private readonly lanes = new Map<string, OwnLane>();
  private readonly rests = new Map<string, { length: number; until: number }>();

  constructor(private readonly open: (id: string) => OwnLane) {}

  all(): OwnLane[] {
    return [...this.lanes.values()];
  }

  /** Takes in a survey, which says nothing of the lanes in `except`. */
  expect(due: DueLane[], except: string[], now: number): void {
    const unsurveyed = new Set(except);
    for (const lane of this.lanes.values()) if (!unsurveyed.has(lane.id)) lane.expectWork(Infinity);
    for (const { id, due_in } of due) {
      const lane = this.lanes.get(id) ?? this.open(id);
      this.lanes.set(id, lane);
      lane.expectWork(now + due_in);
    }
  }

  /** Those that want jobs, in the order in which they get the room that there is. */
  hungry(now: number): OwnLane[] {
    return this.all()
      .filter((lane) => lane.appetite(now) > 0 && !this.isResting(lane.id, now))
      .sort((a, b) => b.priority - a.priority || a.lastStartedAt - b.lastStartedAt);
  }

  /** Leaves out a lane whose claim has failed, for twice as long with each failure in a row. */
  rest({ id }: OwnLane, now: number): void {
    const last = this.rests.get(id);
    const length = last ? Math.min(2 * last.length, LONGEST_REST) : FIRST_REST;
    this.rests.set(id, { length, until: now + length });
  }

  recover({ id }: OwnLane): void {
    this.rests.delete(id);
  }

  resting(now: number): string[] {
    return [...this.rests.keys()].filter((id) => this.isResting(id, now));
  }

  forgetIdle(now: number): void {
    for (const lane of this.lanes.values()) {
      if (!lane.isForgettable(now)) continue;
      this.lanes.delete(lane.id);
      this.rests.delete(lane.id);
    }
  }

  /** The next moment at which time alone gives one of them something to do. */
  wakeAt(now: number): number {
    let at = Infinity;
    for (const lane of this.lanes.values()) at = Math.min(at, lane.wakesAt(now));
    for (const { until } of this.rests.values()) if (until > now) at = Math.min(at, until);
    return at;
  }

  private isResting(id: string, now: number): boolean {
    return now < (this.rests.get(id)?.until ?? now);
  }
}
