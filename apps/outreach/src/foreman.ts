import { setTimeout as sleep } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import { Claimant, Database } from '@mailtrail/database';
import { OutageError } from '@mailtrail/events';
import { Dispatcher, Poller, SentimentReader, type Job, type Trade } from '@mailtrail/outreach';
import { Logger } from '@mailtrail/platform';

/** While any copy holds a claim, how often the others look whether it still lives. */
const WATCH_INTERVAL = 2000;
/** Work that is due and could not be claimed is being claimed by another copy. */
const SHORTEST_WAIT = 10;
const OUTAGE_PAUSE = 1000;
const STOP_GRACE = 10_000;

interface Outlook {
  due_in: number | null;
  has_claims: boolean;
}

/** Starts the jobs that are due. Each trade has its own slots, so none can starve another. */
@Injectable()
export class Foreman {
  private readonly claimant: Claimant;
  private readonly crews: { trade: Trade; running: Set<Promise<void>>; nextWatch: number }[];
  private hasStopped = false;

  constructor(
    private readonly database: Database,
    private readonly logger: Logger,
    dispatcher: Dispatcher,
    poller: Poller,
    reader: SentimentReader,
  ) {
    this.claimant = new Claimant(database);
    this.crews = [dispatcher, poller, reader].map((trade) => ({
      trade,
      running: new Set(),
      nextWatch: 0,
    }));
  }

  /** Gives the milliseconds until the next turn. */
  async turn(onJobEnded: () => void): Promise<number> {
    let wait = Infinity;
    for (const crew of this.crews) {
      const { trade, running } = crew;
      const { due_in, has_claims } = await this.lookAhead(trade);
      if (has_claims) wait = Math.min(wait, WATCH_INTERVAL);
      if (has_claims && performance.now() >= crew.nextWatch) {
        await this.claimant.freeAbandoned(trade.table, trade.lease);
        crew.nextWatch = performance.now() + WATCH_INTERVAL;
        wait = 0;
      }
      if (due_in === null || running.size >= trade.slots) continue;
      wait = Math.min(wait, Math.max(due_in, SHORTEST_WAIT));
      if (due_in > 0) continue;

      await this.claimant.open();
      const job = await trade.claim(this.claimant.key);
      if (!job) continue;
      const run = this.run(job).finally(() => {
        running.delete(run);
        onJobEnded();
      });
      running.add(run);
      wait = 0;
    }
    if (this.crews.every(({ running }) => running.size === 0)) await this.claimant.close();
    return wait;
  }

  /** Jobs that outlast the grace are done again by the next copy. */
  async finish(): Promise<void> {
    const running = this.crews.flatMap((crew) => [...crew.running]);
    await Promise.race([Promise.all(running), sleep(STOP_GRACE, 0, { ref: false })]);
    this.hasStopped = true;
    await this.claimant.close();
  }

  private async run(job: Job): Promise<void> {
    try {
      await this.throughOutages(await this.throughOutages(job));
    } catch (error) {
      if (!this.hasStopped) this.logger.error({ err: error }, 'an outreach job broke');
    }
  }

  private async throughOutages<T>(step: () => Promise<T>): Promise<T> {
    for (;;) {
      try {
        return await step();
      } catch (error) {
        if (!(error instanceof OutageError) || this.hasStopped) throw error;
        await sleep(OUTAGE_PAUSE, 0, { ref: false });
      }
    }
  }

  private async lookAhead({ table, nextDue }: Trade): Promise<Outlook> {
    const [outlook] = (await this.database.query(
      `SELECT (extract(epoch FROM (${nextDue}) - now()) * 1000)::float8 AS due_in,
         EXISTS (SELECT FROM ${table} WHERE claimed_by IS NOT NULL) AS has_claims`,
    )) as [Outlook];
    return outlook;
  }
}
