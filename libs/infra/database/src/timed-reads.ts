import { cancellable, type Backend, OWN_BACKEND } from './cancellable';
import type { Database, Sql } from './database';
import { FairQueue, type Asker, type QueueLimits } from './fair-queue';

const QUERY_CANCELED = '57014';
const MAX_WAITING = 200;

export class QueryTimeoutError extends Error {
  override name = 'QueryTimeoutError';

  constructor(limit: number) {
    super(
      `The query took more than ${limit} ms. Narrow it: give a shorter span of time, a filter, or more of what you look for.`,
    );
  }
}

interface ReadSettings {
  queryTimeout: number;
  queriesPerWorkspace: number;
  databasePoolSize: number;
}

/** Runs the queries whose cost depends on what a caller asks for. */
export class TimedReads {
  private readonly queue: FairQueue;

  /** `limits.places` is their part of the pool, so that slow queries cannot starve its other users. */
  constructor(
    private readonly database: Database,
    readonly limit: number,
    limits: QueueLimits,
  ) {
    this.queue = new FairQueue(limits);
  }

  /** With the limits that the settings give, and half of the pool. */
  static within(database: Database, settings: ReadSettings): TimedReads {
    return new TimedReads(database, settings.queryTimeout, {
      places: Math.floor(settings.databasePoolSize / 2),
      share: settings.queriesPerWorkspace,
      maxWaiting: MAX_WAITING,
    });
  }

  /**
   * All statements of `work` see one snapshot. PostgreSQL cancels any that passes the limit, or whose
   * asker has gone.
   */
  async run<T>(asker: Asker, work: (sql: Sql) => Promise<T>): Promise<T> {
    const asked = Date.now();
    try {
      return await this.queue.run(asker, () => {
        const isLate = Date.now() - asked > this.limit && !asker.isUnderWay;
        if (isLate) throw new QueryTimeoutError(this.limit);
        return this.database.transaction((sql) => this.read(sql, asker, work));
      });
    } catch (error) {
      asker.signal?.throwIfAborted();
      const { cause } = error as { cause?: { code?: string } };
      throw cause?.code === QUERY_CANCELED ? new QueryTimeoutError(this.limit) : error;
    }
  }

  /** Takes a turn for each step of a long read, and holds none while the caller uses what it gave. */
  async *stepByStep<T>(asker: Asker, steps: AsyncIterator<T>): AsyncGenerator<T> {
    for (let isUnderWay = false; ; isUnderWay = true) {
      const step = await this.queue.run({ ...asker, isUnderWay }, () => steps.next());
      if (step.done) return;
      yield step.value;
    }
  }

  private async read<T>(
    transaction: Sql,
    { workspaceId, signal }: Asker,
    work: (sql: Sql) => Promise<T>,
  ): Promise<T> {
    // With helpers, each of a workspace's queries would take several cores.
    const isAlone = this.queue.demandOf(workspaceId) === 1;
    await transaction.query(
      `SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY;
       SET LOCAL statement_timeout = ${Math.ceil(this.limit)};
       ${isAlone ? '' : 'SET LOCAL max_parallel_workers_per_gather = 0'}`,
    );
    if (!signal) return work(transaction);
    const [backend] = (await transaction.query<Backend>(OWN_BACKEND)) as [Backend];
    return cancellable({ pool: this.database, transaction, backend }, signal, work);
  }
}
