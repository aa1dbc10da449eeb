/** The most that one look counts for, so that a process which was itself away blames nobody for that time. */
const LONGEST_STEP = 6000;

/**
 * How long each claimant has seemed dead, as far as this process has seen. A lost lock proves nothing
 * at once: PostgreSQL drops all locks when it restarts, and their owners need time to come back.
 */
export class Suspects {
  private absences = new Map<number, number>();
  private lastLook = 0;

  constructor(private readonly grace: number) {}

  /** Takes those that seem dead now, and gives the ones that have for the whole grace. */
  look(seemDead: number[], now: number): number[] {
    const step = Math.min(now - this.lastLook, LONGEST_STEP);
    this.lastLook = now;
    this.absences = new Map(seemDead.map((key) => [key, (this.absences.get(key) ?? -step) + step]));
    return seemDead.filter((key) => (this.absences.get(key) ?? 0) >= this.grace);
  }

  /** After an outage, each gets the whole grace again. */
  forget(): void {
    this.absences.clear();
  }
}
