export interface LaneOptions {
  /** The most jobs that it claims at once. By default, as many as there is room for. */
  claimSize?: number;
  /** While a lane has work, those with a lower priority get only the room that it leaves. */
  priority?: number;
}

/** A job that this process has claimed and not yet started. */
export interface WaitingJob<Job> {
  job: Job;
  claimedAt: number;
}

/**
 * One lane's work in this process. As it is, it claims only what can start at once. A queue extends
 * it to give its lanes a pace of their own. Times are those of `performance.now()`.
 */
export class Lane<Job, Result> {
  readonly priority: number;
  inFlight = 0;
  /** Failing lanes together get only a share of the slots. */
  isFailing = false;
  lastStartedAt = -Infinity;
  /** When the database is expected to have a job for it. */
  protected dueAt = Infinity;
  protected heldUntil = -Infinity;
  protected readonly waiting: WaitingJob<Job>[] = [];
  private readonly claimSize: number;

  constructor(
    readonly id: string,
    { claimSize = Infinity, priority = 0 }: LaneOptions = {},
  ) {
    this.claimSize = claimSize;
    this.priority = priority;
  }

  expectWork(at: number): void {
    this.dueAt = at;
  }

  /** How many jobs to claim now. */
  appetite(now: number): number {
    return now < Math.max(this.dueAt, this.heldUntil) ? 0 : this.claimSize;
  }

  accept(job: Job, now: number): void {
    this.waiting.push({ job, claimedAt: now });
  }

  canStart(now: number): boolean {
    return this.waiting.length > 0 && now >= this.heldUntil;
  }

  /** Call it only if `canStart`. */
  start(now: number): WaitingJob<Job> {
    const next = this.waiting.shift();
    if (!next) throw new Error('a lane was started with no job waiting');
    this.inFlight++;
    this.lastStartedAt = now;
    return next;
  }

  /** Undoes `start` for a job that must wait. */
  postpone(started: WaitingJob<Job>, until: number): void {
    this.inFlight--;
    this.waiting.unshift(started);
    this.heldUntil = Math.max(this.heldUntil, until);
  }

  /** There is no result if the attempt threw. */
  finish(result: Result | undefined, now: number): void {
    this.inFlight--;
    if (result !== undefined) this.learn?.(result, now);
  }

  /** Adapts its pace to what an attempt met with. */
  protected learn?(result: Result, now: number): void;

  /** Whether the jobs that wait should go back unattempted. By default, never. */
  isStale?(now: number): boolean;

  /** Gives up the jobs that wait. */
  surrender(): Job[] {
    return this.waiting.splice(0).map(({ job }) => job);
  }

  /** The next moment at which time alone gives it something to do. */
  wakesAt(now: number): number {
    const at = Math.max(this.heldUntil, this.waiting.length > 0 ? -Infinity : this.dueAt);
    return at > now ? at : Infinity;
  }

  isForgettable(now: number): boolean {
    const isIdle = this.inFlight === 0 && this.waiting.length === 0 && this.dueAt === Infinity;
    return isIdle && now >= this.heldUntil;
  }
}
