import { setTimeout as sleep } from 'node:timers/promises';
import { Inject, Injectable } from '@nestjs/common';
import { Claimant, Database } from '@mailtrail/database';
import { messageOf } from '@mailtrail/events';
import { SEND_TIME_LIMIT } from '@mailtrail/net';
import { Logger, SETTINGS } from '@mailtrail/platform';
import {
  claimDue,
  claimExpired,
  Courier,
  JobLoader,
  lookAhead,
  recordOutcomes,
  Relay,
  type Attempt,
  type Job,
  type QueuedCopy,
} from '@mailtrail/sending';
import type { Settings } from '@mailtrail/settings';
import { Metrics } from '../metrics';

const LEASE = SEND_TIME_LIMIT + 60_000;
/** While any sender holds a claim, how often the others look whether it still lives. */
const WATCH_INTERVAL = 2000;
/** A copy that is due and could not be claimed is being claimed by another sender. */
const SHORTEST_WAIT = 20;
/** Transactions that are still open after this are made again by the next sender. */
const STOP_GRACE = 10_000;

export interface DispatchEvents {
  onAttempted(): void;
  onRecorded(): void;
}

/** Keeps every connection to the relay busy. It claims no more than it can start at once. */
@Injectable()
export class Dispatcher {
  private readonly claimant: Claimant;
  private readonly running = new Set<Promise<void>>();
  // Both outlast a database outage, so that nothing is sent twice for want of a record.
  private unstarted: QueuedCopy[] = [];
  private readonly unrecorded: Attempt[] = [];
  private nextWatch = 0;

  constructor(
    private readonly database: Database,
    private readonly loader: JobLoader,
    private readonly courier: Courier,
    private readonly relay: Relay,
    private readonly metrics: Metrics,
    private readonly logger: Logger,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {
    this.claimant = new Claimant(database);
  }

  /** Records what has ended and starts what is due. Gives the milliseconds until the next turn. */
  async turn(events: DispatchEvents): Promise<number> {
    if (await this.record()) events.onRecorded();
    const room = this.settings.smtpConnections - this.running.size;
    if (room === 0) return Infinity;

    if (this.unstarted.length === 0) this.unstarted = await this.claim(room);
    if (this.unstarted.length === 0) return this.rest();
    for (const job of await this.loader.load(this.unstarted)) this.start(job, events);
    this.unstarted = [];
    return 0;
  }

  async finish(): Promise<void> {
    await Promise.race([Promise.all(this.running), sleep(STOP_GRACE, 0, { ref: false })]);
    this.relay.close();
    await this.record().catch((error: unknown) =>
      this.logger.warn(`${this.unrecorded.length} mails may be sent again: ${messageOf(error)}`),
    );
    await this.claimant.close();
  }

  private async claim(room: number): Promise<QueuedCopy[]> {
    const { database, claimant, relay } = this;
    await claimant.open();
    if (performance.now() >= this.nextWatch) {
      await claimant.freeAbandoned('queued_copies', LEASE);
      this.nextWatch = performance.now() + WATCH_INTERVAL;
    }

    if (relay.problem === undefined) return claimDue(database, claimant.key, room);
    if (relay.resumesIn > 0 || this.running.size > 0) return [];
    const expired = await claimExpired(database, claimant.key, room);
    return expired.length > 0 ? expired : claimDue(database, claimant.key, 1);
  }

  private start(job: Job, events: DispatchEvents): void {
    const attempt = this.courier
      .attempt(job)
      .then((outcome) => {
        this.metrics.count(outcome);
        this.unrecorded.push({ job, outcome });
      })
      .catch((error: unknown) => this.logger.error({ err: error }, 'a send attempt broke'))
      .finally(() => {
        this.running.delete(attempt);
        events.onAttempted();
      });
    this.running.add(attempt);
  }

  private async record(): Promise<boolean> {
    const attempts = [...this.unrecorded];
    if (attempts.length === 0) return false;
    await this.database.transaction((sql) => recordOutcomes(sql, this.claimant.key, attempts));
    this.unrecorded.splice(0, attempts.length);
    return true;
  }

  private async rest(): Promise<number> {
    const isBusy = this.running.size + this.unrecorded.length > 0;
    if (isBusy && this.relay.problem !== undefined) return Infinity;
    if (!isBusy) {
      this.loader.forget();
      await this.claimant.close();
    }
    const { due_in, has_claims } = await lookAhead(this.database);
    const untilDue = Math.max(due_in ?? Infinity, this.relay.resumesIn, SHORTEST_WAIT);
    return Math.min(untilDue, has_claims ? WATCH_INTERVAL : Infinity);
  }
}
