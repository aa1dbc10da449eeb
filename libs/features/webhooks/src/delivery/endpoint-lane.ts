import { Lane } from '@mailtrail/jobs';
import type { Target } from '../endpoints/targets.sql';
import type { DeliveryResult, QueuedDelivery } from '../queue/queued-delivery';
import { GONE, holdAfter } from '../rules/backoff';

const FIRST_WINDOW = 2;
/** A lane claims ahead what it finished in this long, so a fast endpoint never waits for a claim. */
const READ_AHEAD_SPAN = 200;
const MAX_READ_AHEAD = 250;
/** A claim that has not started by now goes back, since its endpoint may have changed. */
const STALE_AFTER = 2000;
/** Long enough for a hold or a pause to be recorded. From then on the database has the say. */
const STAND_BACK = 1000;
const FORGET_AFTER = 60_000;

/**
 * One endpoint's traffic in this process. Its window, the requests that it may have open, grows by
 * one with each clean answer and halves with any other, so an endpoint that hangs holds very few.
 */
export class EndpointLane extends Lane<QueuedDelivery, DeliveryResult> {
  target?: Target;
  private standsBackUntil = -Infinity;
  private window: number;
  private readonly finishTimes: number[] = [];

  constructor(
    id: string,
    private readonly maxWindow: number,
  ) {
    super(id);
    this.window = Math.min(FIRST_WINDOW, maxWindow);
  }

  aimAt(target: Target): void {
    this.target = target;
    this.isFailing = target.failures > 0;
  }

  /** It waits until half of its deliveries are gone, so that claims come in batches. */
  override appetite(now: number): number {
    if (super.appetite(now) === 0) return 0;
    while ((this.finishTimes[0] ?? now) < now - READ_AHEAD_SPAN) this.finishTimes.shift();
    const enough = Math.max(0, this.window - this.inFlight) + this.finishTimes.length;
    return this.waiting.length > enough / 2 ? 0 : enough - this.waiting.length;
  }

  override canStart(now: number): boolean {
    return super.canStart(now) && this.inFlight < this.window && !this.isStale(now);
  }

  override isStale(now: number): boolean {
    return now < this.standsBackUntil || now - (this.waiting[0]?.claimedAt ?? now) > STALE_AFTER;
  }

  /** It stays for a while, so that the next burst finds its window open. */
  override isForgettable(now: number): boolean {
    return super.isForgettable(now) && now - this.lastStartedAt > FORGET_AFTER;
  }

  protected override learn(result: DeliveryResult, now: number): void {
    if (holdAfter(result) > 0 || result.response_status_code === GONE) {
      this.heldUntil = this.standsBackUntil = now + STAND_BACK;
    }
    this.window = result.error
      ? Math.ceil(this.window / 2)
      : Math.min(this.window + 1, this.maxWindow);
    this.finishTimes.push(now);
    if (this.finishTimes.length > MAX_READ_AHEAD) this.finishTimes.shift();
  }
}
