import { messageOf, OutageError } from '@mailtrail/events';
import type { Logger } from '@mailtrail/platform';
import { Counter, Gauge, type Registry } from 'prom-client';
import type { JobQueue } from './job-queue';

const FAILURES = 'mailtrail_job_failures_total';
const KEPT = 'mailtrail_job_outcomes_kept';
const STAGES = ['claim', 'attempt', 'record'] as const;
type Stage = (typeof STAGES)[number];

/** Logs and counts what a runner has to get past. It names a job by its key, which holds no address. */
export class JobFailures<Job> {
  private readonly counter: Counter<'queue' | 'stage'>;
  private readonly kept: Gauge<'queue'>;

  constructor(
    private readonly queue: Pick<JobQueue<Job, unknown>, 'name' | 'table'>,
    private readonly logger: Logger,
    registry: Registry,
  ) {
    // Services that run in one process share a registry.
    this.counter =
      (registry.getSingleMetric(FAILURES) as Counter<'queue' | 'stage'> | undefined) ??
      new Counter({
        name: FAILURES,
        help: 'Claims and attempts that threw, and outcomes that could not be recorded in full.',
        labelNames: ['queue', 'stage'],
        registers: [registry],
      });
    for (const stage of STAGES) this.counter.inc({ queue: queue.name, stage }, 0);
    this.kept =
      (registry.getSingleMetric(KEPT) as Gauge<'queue'> | undefined) ??
      new Gauge({
        name: KEPT,
        help: 'Outcomes that could not be recorded, and wait in memory.',
        labelNames: ['queue'],
        registers: [registry],
      });
    this.showKept(0);
  }

  showKept(count: number): void {
    this.kept.set({ queue: this.queue.name }, count);
  }

  claimFailed(lane: string, error: unknown): void {
    this.count('claim');
    this.log({ lane }, error, 'a lane could not claim its jobs, and rests');
  }

  /** No lane could claim. The runner's loop logs it. */
  turnFailed(error: unknown): void {
    if (!(error instanceof OutageError)) this.count('claim');
  }

  attemptBroke(job: Job, error: unknown): void {
    this.count('attempt');
    this.log(this.keyOf(job), error, 'an attempt broke, and its job is put off');
  }

  outcomeKept(job: Job, error: unknown): void {
    this.log(this.keyOf(job), error, 'an outcome could not be recorded, and is kept');
  }

  outcomeCutShort(job: Job, error: unknown): void {
    this.count('record');
    this.log(this.keyOf(job), error, 'an outcome was refused, so its details are lost');
  }

  leftUnrecorded(count: number): void {
    const message = `${count} attempts could not be recorded, and will be made again`;
    this.logger.warn({ queue: this.queue.name }, message);
  }

  private count(stage: Stage): void {
    this.counter.inc({ queue: this.queue.name, stage });
  }

  private log(about: object, error: unknown, message: string): void {
    const fields = { queue: this.queue.name, ...about };
    if (error instanceof OutageError) this.logger.warn(fields, `${message}: ${messageOf(error)}`);
    else this.logger.error({ ...fields, err: error }, message);
  }

  private keyOf(job: Job): object {
    const key = this.queue.table.key.map(([column, , valueOf]) => [column, valueOf(job)] as const);
    return { job: Object.fromEntries(key) };
  }
}
