import { setTimeout as sleep } from 'node:timers/promises';
import { OutageError } from '@mailtrail/events';
import { ClaimLostError, type Claims } from './claims';
import type { JobFailures } from './job-failures';
import type { JobOutcome, JobQueue } from './job-queue';
import type { Lane } from './lane';
import type { Recorder } from './recorder';
import { Slots } from './slots';

const OUTAGE_PAUSE = 1000;
/** Later in a stop, a step that cannot be repeated is not begun, since its answer might be cut off. */
const LAST_CALL = 2000;

/** Starts claimed jobs as slots allow, and hands what came of each to the recorder. */
export class OpenAttempts<Job, Result, OwnLane extends Lane<Job, Result>> {
  private readonly open = new Set<Promise<void>>();
  private readonly slots: Slots;
  private stoppingSince = Infinity;

  constructor(
    private readonly queue: JobQueue<Job, Result, OwnLane>,
    private readonly claims: Claims<Job>,
    private readonly recorder: Recorder<Job, Result>,
    private readonly failures: JobFailures<Job>,
    private readonly onEnded: () => void,
  ) {
    this.slots = new Slots(queue.limits.concurrency, queue.limits.reserved);
  }

  get count(): number {
    return this.open.size;
  }

  /** Whether a job that the lane claimed would soon be started. */
  hasSlotFor(lane: OwnLane): boolean {
    return lane.inFlight > 0 || this.slots.admits(lane);
  }

  startFrom(lanes: OwnLane[]): void {
    const now = performance.now();
    let ready = lanes;
    while (this.stoppingSince === Infinity) {
      ready = ready.filter((lane) => lane.canStart(now));
      const lane = this.slots.choose(ready);
      if (!lane) return;
      const freeSlot = this.slots.take(lane);
      const attempt = this.attemptNext(lane).then(() => {
        freeSlot();
        this.open.delete(attempt);
        this.onEnded();
      });
      this.open.add(attempt);
    }
  }

  /** Starts no more, and waits for those that are open, but for no longer than `grace`. */
  async stop(grace: number): Promise<void> {
    this.stoppingSince = performance.now();
    await Promise.race([Promise.all(this.open), sleep(grace, 0, { ref: false })]);
  }

  /** It never rejects. */
  private async attemptNext(lane: OwnLane): Promise<void> {
    const started = lane.start(performance.now());
    const { job } = started;
    const confirmClaim = async (): Promise<void> => {
      await this.claims.confirm(job);
      if (performance.now() - this.stoppingSince > LAST_CALL)
        throw new ClaimLostError('the process is stopping');
    };
    try {
      const delay = (await this.queue.delayFor?.(lane)) ?? 0;
      if (delay > 0) lane.postpone(started, performance.now() + delay);
      else
        this.finish(lane, job, { job, result: await this.queue.attempt(job, lane, confirmClaim) });
    } catch (error) {
      // After an outage the job keeps its claim, and is first in its lane when the pause is over.
      if (error instanceof OutageError) lane.postpone(started, performance.now() + OUTAGE_PAUSE);
      else if (error instanceof ClaimLostError) {
        lane.finish(undefined, performance.now());
        this.claims.giveBack([job]);
      } else {
        this.failures.attemptBroke(job, error);
        this.finish(lane, job);
      }
    }
  }

  private finish(lane: OwnLane, job: Job, outcome?: JobOutcome<Job, Result>): void {
    lane.finish(outcome?.result, performance.now());
    this.recorder.add(lane.id, job, outcome);
  }
}
