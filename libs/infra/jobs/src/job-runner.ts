import type { Database } from '@mailtrail/database';
import { BackgroundLoop, WHEN_WOKEN, type Logger } from '@mailtrail/platform';
import type { Registry } from 'prom-client';
import { Claimant } from './claimant';
import { Claims } from './claims';
import { JobFailures } from './job-failures';
import type { JobOutcome, JobQueue, Want } from './job-queue';
import type { Lane } from './lane';
import { Lanes } from './lanes';
import { OpenAttempts } from './open-attempts';
import { Recorder } from './recorder';

/** While any process holds a claim, how often the others look whether it still lives. */
const REVIEW_INTERVAL = 3000;
/** A job that was due and could not be claimed is being claimed by another process. */
const SHORTEST_WAIT = 20;

export interface RunnerOptions<Job, Result> {
  database: Database;
  logger: Logger;
  registry: Registry;
  /** For a service with several runners. */
  claimant?: Claimant;
  /** Whether no other process can be running on this database, as with the embedded stream. */
  isAlone?: boolean;
  onRecorded?: (outcomes: JobOutcome<Job, Result>[]) => void;
}

/**
 * Works through a queue: it claims jobs lane by lane, attempts them, and records what came of them.
 * Any number of processes can run one on the same queue.
 */
export class JobRunner<Job, Result, OwnLane extends Lane<Job, Result>> {
  private readonly claims: Claims<Job>;
  private readonly lanes: Lanes<OwnLane>;
  private readonly attempts: OpenAttempts<Job, Result, OwnLane>;
  private readonly recorder: Recorder<Job, Result>;
  private readonly failures: JobFailures<Job>;
  private readonly loop: BackgroundLoop;
  private nextSurvey = 0;
  private nextReview = 0;
  private isStopping = false;

  constructor(
    private readonly queue: JobQueue<Job, Result, OwnLane>,
    options: RunnerOptions<Job, Result>,
  ) {
    const { database, logger, registry, claimant = new Claimant(database), onRecorded } = options;
    this.claims = new Claims(database, claimant, queue.table, options.isAlone);
    this.lanes = new Lanes((id) => queue.openLane(id));
    this.failures = new JobFailures(queue, logger, registry);
    this.loop = new BackgroundLoop({ name: queue.name, ...WHEN_WOKEN, logger }, () =>
      this.turn().catch((error: unknown) => {
        this.failures.turnFailed(error);
        throw error;
      }),
    );
    this.recorder = new Recorder({
      queue,
      database,
      logger,
      claims: this.claims,
      failures: this.failures,
      onProgress: (outcomes, hasNews) => {
        if (hasNews) this.nextSurvey = 0;
        this.loop.wake();
        if (outcomes.length > 0) onRecorded?.(outcomes);
      },
    });
    this.attempts = new OpenAttempts(queue, this.claims, this.recorder, this.failures, () => {
      this.startAttempts();
      this.loop.wake();
    });
  }

  start(): void {
    this.recorder.start();
    this.loop.start();
  }

  /** Has it look for work, since there may be more. */
  wake(): void {
    this.nextSurvey = 0;
    this.loop.wake();
  }

  /** Finishes and records the attempts in hand. The claims that are left are free at once. */
  async stop(): Promise<void> {
    this.isStopping = true;
    const began = performance.now();
    await Promise.all([this.loop.stop(), this.attempts.stop(this.queue.limits.stopGrace)]);
    this.queue.abort?.();
    await this.recorder.stop(began);
    await this.claims.abandon();
  }

  /** Gives the milliseconds until the next turn. */
  private async turn(): Promise<number> {
    if (performance.now() >= this.nextReview) await this.reviewClaims();
    if (performance.now() >= this.nextSurvey) await this.survey();
    for (const lane of this.lanes.all()) {
      if (lane.isStale?.(performance.now())) this.claims.giveBack(lane.surrender());
    }
    await this.settleClaims();

    const now = performance.now();
    this.startAttempts();
    const hungry = this.room() > 0 ? this.hungryLanes(now) : [];
    if (hungry.length > 0) {
      await this.claimFor(hungry);
      return 0;
    }
    this.lanes.forgetIdle(now);
    return Math.max(1, Math.min(this.nextSurvey, this.nextReview, this.lanes.wakeAt(now)) - now);
  }

  private async reviewClaims(): Promise<void> {
    // Set first, so that a review that keeps failing costs only one turn in each interval.
    this.nextReview = performance.now() + REVIEW_INTERVAL;
    const { has_freed, has_claims } = await this.claims.review(this.recorder.unrecorded());
    if (has_freed) this.nextSurvey = 0;
    if (!has_claims) this.nextReview = Infinity;
  }

  /** This process or another may have claimed something, and may then die. */
  private expectClaims(): void {
    this.nextReview = Math.min(this.nextReview, performance.now() + REVIEW_INTERVAL);
  }

  private async survey(): Promise<void> {
    const { pollInterval = WHEN_WOKEN.interval } = this.queue.limits;
    const resting = this.lanes.resting(performance.now());
    // Set first, so that a wake-up during the query is not lost.
    this.nextSurvey = performance.now() + pollInterval;
    try {
      this.lanes.expect(await this.queue.survey(resting), resting, performance.now());
    } catch (error) {
      this.nextSurvey = 0;
      throw error;
    }
    this.expectClaims();
  }

  private async settleClaims(): Promise<void> {
    if (await this.claims.settle()) this.nextSurvey = 0;
  }

  /** How many more jobs may be claimed. An outcome takes up room until it is recorded. */
  private room(): number {
    const { concurrency, backlog = 0 } = this.queue.limits;
    const running = this.attempts.count;
    if (this.isStopping || this.queue.mayClaim?.(running) === false) return 0;
    return concurrency + backlog - running - this.recorder.backlog;
  }

  private hungryLanes(now: number): OwnLane[] {
    return this.lanes
      .hungry(now)
      .filter((lane) => this.attempts.hasSlotFor(lane) && !this.recorder.isClogged(lane.id));
  }

  private async claimFor(lanes: OwnLane[]): Promise<void> {
    const { queue, claims } = this;
    this.expectClaims();
    await claims.open();
    const claimTogether = queue.claimTogether?.bind(queue);
    if (claimTogether && lanes.length > 1) {
      const wants = this.wantsOf(lanes);
      // If it fails, the lanes claim one by one, which shows whose fault it was.
      if (!(await this.tryClaim(wants, () => claimTogether(claims, wants)))) return;
    }
    for (const lane of lanes) {
      const [want] = this.wantsOf([lane]);
      if (!want) continue;
      const failure = await this.tryClaim([want], async () => [await queue.claim(claims, want)]);
      if (!failure) continue;
      this.failures.claimFailed(lane.id, failure.error);
      this.lanes.rest(lane, performance.now());
    }
  }

  private wantsOf(lanes: OwnLane[]): Want<OwnLane>[] {
    let room = this.room();
    const wants = [];
    for (const lane of lanes) {
      const count = Math.min(lane.appetite(performance.now()), room);
      if (count > 0) wants.push({ lane, count });
      room -= count;
    }
    return wants;
  }

  /** Gives the failure if these lanes are to blame for it, and throws if the database is down. */
  private async tryClaim(
    wants: Want<OwnLane>[],
    claim: () => Promise<Job[][]>,
  ): Promise<{ error: unknown } | undefined> {
    let claimed;
    try {
      claimed = await this.claims.take(claim);
    } catch (error) {
      await this.settleClaims();
      return { error };
    }
    for (const [index, want] of wants.entries()) this.accept(want, claimed[index] ?? []);
    this.startAttempts();
    return undefined;
  }

  private accept({ lane, count }: Want<OwnLane>, jobs: Job[]): void {
    const now = performance.now();
    this.lanes.recover(lane);
    for (const job of jobs) lane.accept(job, now);
    if (jobs.length === count) return;
    // It has run dry. A survey tells when it will have more.
    lane.expectWork(Infinity);
    const { pollInterval = SHORTEST_WAIT } = this.queue.limits;
    this.nextSurvey = Math.min(this.nextSurvey, now + pollInterval);
  }

  private startAttempts(): void {
    this.attempts.startFrom(this.lanes.all());
  }
}
