import { setTimeout as sleep } from 'node:timers/promises';
import { isBadValue, type Sql } from '@mailtrail/database';
import { LostRaceError, OutageError } from '@mailtrail/events';
import { BackgroundLoop, WHEN_WOKEN, type Logger } from '@mailtrail/platform';
import type { Claims } from './claims';
import type { JobFailures } from './job-failures';
import type { JobOutcome, JobQueue } from './job-queue';
import { LossAllowance } from './loss-allowance';

const RETRY_INTERVAL = 1000;
/** Short, since a crash repeats whatever is not yet recorded. */
const OUTAGE_RETRY_INTERVAL = 250;
/** How long an outcome is tried in full when what fails is neither its values nor the database. */
const PATIENCE = 30_000;
/** A lane with this many kept outcomes claims no more, so a bug that refuses them all stops the work. */
const MAX_KEPT = 100;

interface Entry<Job, Result> {
  job: Job;
  laneId: string;
  /** None if the attempt threw. */
  outcome?: JobOutcome<Job, Result>;
  /** When it first failed by itself. */
  keptSince?: number;
}

export interface RecorderParts<Job, Result> {
  queue: Pick<JobQueue<Job, Result>, 'name' | 'limits' | 'record' | 'recordBriefly'>;
  database: Sql;
  claims: Claims<Job>;
  failures: JobFailures<Job>;
  logger: Logger;
  /** Called whenever entries have left, with whether work may have come due. */
  onProgress(recorded: JobOutcome<Job, Result>[], hasNews: boolean): void;
}

/**
 * Writes outcomes in batches, and keeps them through an outage. A batch that fails for another
 * reason is halved until the outcome to blame is found. That one is never just dropped, since its
 * job would be done again: it is recorded briefly, and until that succeeds it keeps its claim.
 */
export class Recorder<Job, Result> {
  private readonly fresh = new Set<Entry<Job, Result>>();
  /** Those that have failed by themselves. They are tried apart from the others. */
  private readonly kept = new Set<Entry<Job, Result>>();
  private readonly losses = new LossAllowance();
  private readonly loop: BackgroundLoop;
  private linger?: NodeJS.Timeout;
  private nextRetry = 0;
  private lastRecordedAt = 0;
  private isLastTry = false;

  constructor(private readonly parts: RecorderParts<Job, Result>) {
    const { queue, logger } = parts;
    const options = { name: `recording of ${queue.name}`, ...WHEN_WOKEN, logger };
    this.loop = new BackgroundLoop({ ...options, retryInterval: OUTAGE_RETRY_INTERVAL }, () =>
      this.flush(),
    );
  }

  /** The outcomes that wait for their first try, or for an outage to end. */
  get backlog(): number {
    return this.fresh.size;
  }

  unrecorded(): Job[] {
    return [...this.fresh, ...this.kept].map(({ job }) => job);
  }

  isClogged(laneId: string): boolean {
    if (this.kept.size < MAX_KEPT) return false;
    return [...this.kept].filter((entry) => entry.laneId === laneId).length >= MAX_KEPT;
  }

  start(): void {
    this.loop.start();
  }

  /** A job with no outcome is put off. */
  add(laneId: string, job: Job, outcome?: JobOutcome<Job, Result>): void {
    this.fresh.add({ job, laneId, outcome });
    const { linger } = this.parts.queue.limits;
    if (linger === undefined) {
      this.loop.wake();
      return;
    }
    this.linger ??= setTimeout(() => {
      this.linger = undefined;
      this.loop.wake();
    }, linger).unref();
  }

  /** Gives every outcome a last try. What stays unrecorded is done again by the next process. */
  async stop(stopBegan: number): Promise<void> {
    await this.loop.stop();
    await this.outlastOutage(stopBegan);
    // Once in full, as a failure may be a dead connection's, and then briefly if need be.
    for (const isLastTry of [false, true]) {
      this.isLastTry = isLastTry;
      this.nextRetry = 0;
      // The count below reports a failure.
      await this.flush().catch(() => undefined);
    }
    const left = this.unrecorded().length;
    if (left > 0) this.parts.failures.leftUnrecorded(left);
  }

  private async outlastOutage(stopBegan: number): Promise<void> {
    const deadline = stopBegan + (this.parts.queue.limits.recordGrace ?? 0);
    while (this.fresh.size > 0 && performance.now() < deadline) {
      await this.flush().catch(() => sleep(OUTAGE_RETRY_INTERVAL));
    }
  }

  /** Gives the milliseconds until there is something to try again. */
  private async flush(): Promise<number> {
    const isRetryDue = performance.now() >= this.nextRetry;
    const retries = isRetryDue ? [...this.kept] : [];
    const writes = await Promise.allSettled(this.batches().map((batch) => this.write(batch)));
    for (const write of writes) if (write.status === 'rejected') throw write.reason;
    for (const entry of retries) await this.write([entry]);

    this.parts.failures.showKept(this.kept.size);
    const now = performance.now();
    if (isRetryDue) this.nextRetry = now + RETRY_INTERVAL;
    return this.kept.size > 0 ? Math.max(1, this.nextRetry - now) : Infinity;
  }

  private batches(): Entry<Job, Result>[][] {
    const { batchSize = Infinity } = this.parts.queue.limits;
    const entries = [...this.fresh];
    const batches = entries.filter(({ outcome }) => !outcome).map((entry) => [entry]);
    const attempted = entries.filter(({ outcome }) => outcome);
    while (attempted.length > 0) batches.push(attempted.splice(0, batchSize));
    return batches;
  }

  /** It throws only while the database is down. */
  private async write(batch: Entry<Job, Result>[]): Promise<void> {
    let hasNews;
    try {
      hasNews = await this.store(batch);
    } catch (error) {
      // A deadlock is an outage too, but only of these rows. If the database answers, the rest go on.
      if (error instanceof OutageError) await this.parts.database.query('SELECT');
      const [first] = batch;
      if (first && batch.length === 1) return this.setAside(first, error);
      const middle = Math.ceil(batch.length / 2);
      await this.write(batch.slice(0, middle));
      return this.write(batch.slice(middle));
    }
    this.losses.noteRecorded(batch.length);
    if (batch[0]?.outcome) this.lastRecordedAt = performance.now();
    this.remove(batch, hasNews);
  }

  private async store(batch: Entry<Job, Result>[]): Promise<boolean> {
    const { queue, claims } = this.parts;
    const outcomes = outcomesOf(batch);
    if (outcomes.length > 0) return queue.record(claims.key, outcomes);
    for (const { job } of batch) await claims.putOff(job);
    return true;
  }

  private async setAside(entry: Entry<Job, Result>, error: unknown): Promise<void> {
    const { failures } = this.parts;
    if (this.isHopeless(entry, error) && (await this.storeBriefly(entry))) {
      this.losses.noteLoss();
      failures.outcomeCutShort(entry.job, error);
      this.remove([entry], true);
      return;
    }
    if (this.kept.has(entry)) return;
    failures.outcomeKept(entry.job, error);
    entry.keptSince = performance.now();
    this.fresh.delete(entry);
    this.kept.add(entry);
    this.parts.onProgress([], false);
  }

  private isHopeless({ keptSince }: Entry<Job, Result>, error: unknown): boolean {
    if (this.isLastTry) return true;
    if (this.losses.isUsedUp) return false;
    if (isBadValue(error)) return true;
    // A race that is lost time after time is a duplicate key, which no waiting will mend.
    if (error instanceof OutageError && !(error instanceof LostRaceError)) return false;
    // While no other can be recorded either, nothing shows that this one is to blame.
    if (keptSince === undefined || this.lastRecordedAt < keptSince) return false;
    return performance.now() - keptSince >= PATIENCE;
  }

  /** Answers false if that fails too. */
  private async storeBriefly({ job, outcome }: Entry<Job, Result>): Promise<boolean> {
    const { queue, claims } = this.parts;
    try {
      if (outcome && queue.recordBriefly) await queue.recordBriefly(claims.key, outcome);
      else await claims.putOff(job);
      return true;
    } catch {
      return false;
    }
  }

  private remove(entries: Entry<Job, Result>[], hasNews: boolean): void {
    for (const entry of entries) {
      this.fresh.delete(entry);
      this.kept.delete(entry);
    }
    this.parts.claims.forget(entries.map(({ job }) => job));
    this.parts.onProgress(outcomesOf(entries), hasNews);
  }
}

function outcomesOf<Job, Result>(entries: Entry<Job, Result>[]): JobOutcome<Job, Result>[] {
  return entries.map(({ outcome }) => outcome).filter((outcome) => outcome !== undefined);
}
