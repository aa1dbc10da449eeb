import type { Target } from '../endpoints/targets.sql';
import type { SendResult } from '../http/webhook-client';
import type { Delivery } from '../queue/queued-delivery';
import { GONE, holdAfter } from './backoff';

const FIRST_WINDOW = 2;
/** A lane claims ahead what it finished in this long, so a fast endpoint never waits for a claim. */
const READ_AHEAD_SPAN = 200;
const MAX_READ_AHEAD = 250;
/** A claim that has not started by now goes back, since its endpoint may have changed. */
const STALE_AFTER = 2000;
/** Long enough for a hold or a pause to be recorded. From then on the database has the say. */
const STAND_BACK = 1000;
const FORGET_AFTER = 60_000;

export interface Claim {
  delivery: Delivery;
  claimedAt: number;
}

/**
 * One endpoint's traffic in this process. Its window, the requests that it may have open, grows by
 * one with each clean answer and halves with any other, so an endpoint that hangs holds very few.
 */
export class Lane {
  target?: Target;
  inFlight = 0;
  lastStartedAt = -Infinity;
  /** When the database is expected to have a delivery for it. */
  private dueAt = Infinity;
  private heldUntil = -Infinity;
  private standsBackUntil = -Infinity;
  private window: number;
  private queue: Claim[] = [];
  private finishTimes: number[] = [];

  constructor(
    readonly id: string,
    private readonly maxWindow: number,
  ) {
    this.window = Math.min(FIRST_WINDOW, maxWindow);
  }

  get isFailing(): boolean {
    return (this.target?.failures ?? 0) > 0;
  }

  expectWork(at: number): void {
    this.dueAt = at;
  }

  /** How many deliveries to claim now. It waits until half are gone, so that claims come in batches. */
  appetite(now: number): number {
    if (now < Math.max(this.dueAt, this.heldUntil)) return 0;
    while ((this.finishTimes[0] ?? now) < now - READ_AHEAD_SPAN) this.finishTimes.shift();
    const enough = Math.max(0, this.window - this.inFlight) + this.finishTimes.length;
    return this.queue.length > enough / 2 ? 0 : enough - this.queue.length;
  }

  accept(delivery: Delivery, now: number): void {
    this.queue.push({ delivery, claimedAt: now });
  }

  canStart(now: number): boolean {
    const hasWork = this.queue.length > 0 && !this.isStale(now);
    return hasWork && this.inFlight < this.window && now >= this.heldUntil;
  }

  /** Takes a place in the window for the next delivery. Call it only if `canStart`. */
  start(now: number): { target: Target; claim: Claim } {
    const { target } = this;
    const claim = this.queue.shift();
    if (!target || !claim) throw new Error('a lane was started with nothing to send');
    this.inFlight++;
    this.lastStartedAt = now;
    return { target, claim };
  }

  /** Undoes `start` for a delivery that must wait. */
  postpone(claim: Claim, until: number): void {
    this.inFlight--;
    this.queue.unshift(claim);
    this.heldUntil = Math.max(this.heldUntil, until);
  }

  finish(result: SendResult, now: number): void {
    this.inFlight--;
    if (holdAfter(result) > 0 || result.response_status_code === GONE) {
      this.heldUntil = this.standsBackUntil = now + STAND_BACK;
    }
    this.window = result.error
      ? Math.ceil(this.window / 2)
      : Math.min(this.window + 1, this.maxWindow);
    if (this.finishTimes.push(now) > MAX_READ_AHEAD) this.finishTimes.shift();
  }

  /** Empties the queue, and gives what was in it. */
  surrender(): Delivery[] {
    return this.queue.splice(0).map(({ delivery }) => delivery);
  }

  /** Whether its claims should go back unsent. */
  isStale(now: number): boolean {
    return now < this.standsBackUntil || now - (this.queue[0]?.claimedAt ?? now) > STALE_AFTER;
  }

  /** The next moment at which time alone gives it something to do. */
  wakesAt(now: number): number {
    const at = Math.max(this.heldUntil, this.queue.length > 0 ? -Infinity : this.dueAt);
    return at > now ? at : Infinity;
  }

  isForgettable(now: number): boolean {
    const isIdle = this.inFlight === 0 && this.queue.length === 0 && this.dueAt === Infinity;
    return isIdle && now - this.lastStartedAt > FORGET_AFTER;
  }
}
