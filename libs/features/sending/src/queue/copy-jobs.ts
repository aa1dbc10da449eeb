import { Inject, Injectable } from '@nestjs/common';
import { Database } from '@mailtrail/database';
import { OutageError, TOPICS } from '@mailtrail/events';
import {
  Lane,
  type ClaimHolder,
  type DueLane,
  type JobLimits,
  type JobOutcome,
  type JobQueue,
  type JobTable,
  type Want,
} from '@mailtrail/jobs';
import { MAIL_STOP_LIMITS, SEND_TIME_LIMIT } from '@mailtrail/net';
import { SETTINGS, within } from '@mailtrail/platform';
import type { Settings } from '@mailtrail/settings';
import { jsonRecord, Stream } from '@mailtrail/stream';
import { CopySender } from '../relay/copy-sender';
import { Relay } from '../relay/relay';
import { HOLD_INTERVAL, RestoredMail } from '../restore/restored-mail';
import { claimDue, claimExpired, surveyCopies, type QueuedCopy } from './claim-copies.sql';
import { CopyLoader, type LoadedCopy } from './copy-loader';
import { observationOf, recordOutcomes, type CopyResult } from './record-outcomes.sql';

/** A stream that hangs must not keep other outcomes from being recorded. */
const PUBLISH_LIMIT = 2000;

type CopyJob = QueuedCopy & { loaded?: LoadedCopy };
type CategoryLane = Lane<CopyJob, CopyResult>;

/** Keeps every connection to the relay busy with queued copies. Each category is a lane. */
@Injectable()
export class CopyJobs implements JobQueue<CopyJob, CopyResult> {
  readonly name = 'sending';
  readonly table: JobTable<CopyJob>;
  readonly limits: JobLimits;

  constructor(
    private readonly database: Database,
    private readonly stream: Stream,
    private readonly loader: CopyLoader,
    private readonly sender: CopySender,
    private readonly relay: Relay,
    private readonly restored: RestoredMail,
    @Inject(SETTINGS) { smtpConnections, claimGrace }: Settings,
  ) {
    this.table = {
      name: 'queued_copies',
      key: [
        ['send_id', 'uuid', ({ send_id }) => send_id],
        ['position', 'int', ({ position }) => position],
      ],
      lease: SEND_TIME_LIMIT + 60_000,
      grace: claimGrace,
    };
    this.limits = { concurrency: smtpConnections, ...MAIL_STOP_LIMITS };
  }

  /** Transactional mail comes first, so that a password reset never waits for a newsletter. */
  openLane(category: string): CategoryLane {
    return new Lane(category, { priority: category === 'marketing' ? 0 : 1 });
  }

  async survey(): Promise<DueLane[]> {
    const lanes = await this.dueLanes();
    if (lanes.every(({ due_in }) => due_in > 0)) this.loader.forget();
    return lanes.map(({ id, due_in }) => ({ id, due_in: Math.max(due_in, this.relay.resumesIn) }));
  }

  /** While the relay is down, one mail at a time tries it. */
  mayClaim(running: number): boolean {
    return this.relay.problem === undefined || running === 0;
  }

  async claim({ key }: ClaimHolder<CopyJob>, want: Want<CategoryLane>): Promise<CopyJob[]> {
    const copies = await this.claimCopies(key, want);
    const loaded = await this.loader.load(copies).catch((error: unknown) => {
      if (error instanceof OutageError) throw error;
      // Each attempt then loads its own copy, and only the one that is to blame breaks.
      return [];
    });
    return copies.map((copy, index) => ({ ...copy, loaded: loaded[index] }));
  }

  async attempt(
    job: CopyJob,
    _lane: CategoryLane,
    confirmClaim: () => Promise<void>,
  ): Promise<CopyResult> {
    const [loaded] = job.loaded ? [job.loaded] : await this.loader.load([job]);
    if (!loaded) return {};
    const { send, recipient } = loaded;
    if (await this.restored.earlierEnding(send.workspace_id, send.id, recipient.address)) return {};
    return { ...(await this.sender.attempt(loaded, confirmClaim)), about: { send, recipient } };
  }

  abort(): void {
    this.relay.close();
  }

  async record(claimant: number, outcomes: JobOutcome<CopyJob, CopyResult>[]): Promise<boolean> {
    await this.database.transaction((sql) => recordOutcomes(sql, claimant, outcomes));
    return outcomes.some(({ result }) => result.retryIn !== undefined);
  }

  /** The event goes past the outbox. Even without it the copy must end, or it would be sent again. */
  async recordBriefly(claimant: number, outcome: JobOutcome<CopyJob, CopyResult>): Promise<void> {
    await within(
      PUBLISH_LIMIT,
      this.publish(outcome.result).catch(() => undefined),
    );
    await this.record(claimant, [
      { job: outcome.job, result: { retryIn: outcome.result.retryIn } },
    ]);
  }

  private async publish(result: CopyResult): Promise<void> {
    const seen = observationOf(result);
    if (seen) await this.stream.publish(TOPICS.observations, [jsonRecord(seen.email_id, seen)]);
  }

  /** Copies that are held count as due when it is time to ask again. */
  private async dueLanes(): Promise<DueLane[]> {
    const heldBefore = await this.restored.heldBefore();
    const lanes = await surveyCopies(this.database);
    if (!heldBefore) return lanes;
    const free = await surveyCopies(this.database, heldBefore);
    return lanes.map(({ id, due_in }) => ({
      id,
      due_in: Math.min(
        Math.max(due_in, HOLD_INTERVAL),
        free.find((lane) => lane.id === id)?.due_in ?? Infinity,
      ),
    }));
  }

  private async claimCopies(
    claimant: number,
    { lane, count }: Want<CategoryLane>,
  ): Promise<QueuedCopy[]> {
    const { database, relay } = this;
    const terms = { claimant, heldBefore: await this.restored.heldBefore() };
    if (relay.problem === undefined) return claimDue(database, terms, lane.id, count);
    this.loader.forget();
    if (relay.resumesIn > 0) return [];
    const expired = await claimExpired(database, terms, count);
    return expired.length > 0 ? expired : claimDue(database, terms, lane.id, 1);
  }
}
