import type { Sql } from '@mailtrail/database';
import { Doorbell } from '../doorbell';
import type { RetryLoop } from '../retry-loop';
import type { GroupSubscription, StreamRecord } from '../stream';
import { Backlog, type BatchOutline } from './backlog';
import { BATCH_BYTES } from './cut-into-batches';
import type { RightOfWay } from './right-of-way';
import { commit, fetchBatches, join, outlinesFrom } from './stream-tables.sql';

/** Publishers wake the consumers. Polling only finds a write whose acknowledgement was lost. */
const POLL_INTERVAL = 10_000;
/** The most that a handler gets at once: as a rule, and while other workspaces need the thread. */
const [LONG_STEP, SHORT_STEP] = [3_000_000, 2 * BATCH_BYTES];
/** How many stored batches a group looks ahead for other lanes, and how many in one query. */
const [HORIZON, PAGE] = [100_000, 5000];

/** A step that takes longer, in milliseconds, would hold up the light lanes. */
const SLOW_STEP = 200;

interface Surroundings {
  database: Sql;
  rightOfWay: RightOfWay;
  retries: RetryLoop;
  signal: AbortSignal;
}

/** One of the two loops that feed a handler. */
interface Track {
  take(backlog: Backlog): BatchOutline[];
  run(lanes: string[], step: () => Promise<void>): Promise<void>;
}

/**
 * Feeds one group from one topic. The workspaces with little waiting share one loop, and those with
 * much take turns in another, so a live event never waits for a batch of an import.
 */
export class TopicReader {
  private readonly bells = new Set<Doorbell>();
  private hasNews = true;
  private readonly looking = inSeries();
  private readonly committing = inSeries();

  constructor(
    private readonly topic: string,
    private readonly subscription: GroupSubscription,
    private readonly surroundings: Surroundings,
  ) {}

  wake(): void {
    this.hasNews = true;
    this.ring();
  }

  /** Resolves once the signal has aborted, and the batches in hand are finished. */
  async run(): Promise<void> {
    const { database, retries, signal } = this.surroundings;
    let backlog: Backlog | undefined;
    await retries.keepTrying(async () => {
      backlog = new Backlog(await join(database, this.subscription.group, this.topic));
    }, signal);
    if (!backlog) return;

    signal.addEventListener('abort', () => this.ring());
    const poll = setInterval(() => this.wake(), POLL_INTERVAL);
    await Promise.all(this.tracks().map((track) => this.follow(backlog as Backlog, track)));
    clearInterval(poll);
  }

  private tracks(): Track[] {
    const { rightOfWay } = this.surroundings;
    return [
      {
        take: (backlog) => backlog.takeLight(LONG_STEP),
        run: (lanes, step) => step().finally(rightOfWay.beginSmall(lanes)),
      },
      {
        take: (backlog) =>
          backlog.takeHeavy((lane) => (rightOfWay.isShared(lane) ? SHORT_STEP : LONG_STEP)),
        run: ([lane], step) => rightOfWay.bulk(lane as string, step),
      },
    ];
  }

  private async follow(backlog: Backlog, track: Track): Promise<void> {
    const { retries, signal } = this.surroundings;
    const bell = new Doorbell();
    this.bells.add(bell);
    while (await retries.keepTrying(() => this.looking(() => this.lookAhead(backlog)), signal)) {
      const taken = track.take(backlog);
      if (taken.length === 0) {
        await bell.wait(POLL_INTERVAL);
        continue;
      }
      const lanes = [...new Set(taken.map(({ lane }) => lane))];
      const step = this.stepThrough(backlog, taken);
      await retries.keepTrying(() => track.run(lanes, step), signal);
    }
  }

  /** Each try gives the handler the same array, and none comes after it has succeeded. */
  private stepThrough(backlog: Backlog, taken: BatchOutline[]): () => Promise<void> {
    const { topic, subscription, surroundings } = this;
    const { database } = surroundings;
    let records: StreamRecord[] | undefined;
    let isHandled = false;
    return async () => {
      if (!isHandled) {
        const start = performance.now();
        records ??= await fetchBatches(database, topic, taken);
        if (records.length > 0) await subscription.handle(records);
        isHandled = true;
        backlog.finish(taken, performance.now() - start > SLOW_STEP);
        this.ring();
      }
      await this.committing(() => commit(database, subscription.group, topic, backlog.place()));
    };
  }

  private async lookAhead(backlog: Backlog): Promise<void> {
    while (this.hasNews && backlog.length < HORIZON) {
      this.hasNews = false;
      try {
        const found = await outlinesFrom(this.surroundings.database, this.topic, backlog.end, PAGE);
        for (const batch of found) backlog.add(batch);
        if (found.length === PAGE) this.hasNews = true;
      } catch (error) {
        this.hasNews = true;
        throw error;
      }
    }
  }

  private ring(): void {
    for (const bell of this.bells) bell.ring();
  }
}

/** Gives a function that runs each piece of work once the one before has ended. */
function inSeries(): (work: () => Promise<void>) => Promise<void> {
  let last = Promise.resolve();
  return (work) => (last = last.then(work, work));
}
