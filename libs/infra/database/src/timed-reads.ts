import type { Database, Sql } from './database';

const QUERY_CANCELED = '57014';

export class QueryTimeoutError extends Error {
  override name = 'QueryTimeoutError';

  constructor(limit: number) {
    super(`The query took more than ${limit} ms. Narrow its time range or its filters.`);
  }
}

/** Runs the queries whose cost depends on what a caller asks for. */
export class TimedReads {
  private readonly waiting: (() => void)[] = [];
  private running = 0;

  /** `connections` is their share of the pool, so that slow queries cannot starve its other users. */
  constructor(
    private readonly database: Database,
    readonly limit: number,
    private readonly connections: number,
  ) {}

  /** With the time limit that the settings give, and half of the pool. */
  static within(
    database: Database,
    { queryTimeout, databasePoolSize }: { queryTimeout: number; databasePoolSize: number },
  ): TimedReads {
    return new TimedReads(database, queryTimeout, Math.floor(databasePoolSize / 2));
  }

  /** All statements of `work` see one snapshot, and PostgreSQL cancels any that passes the limit. */
  async run<T>(work: (sql: Sql) => Promise<T>): Promise<T> {
    const asked = Date.now();
    if (this.running < this.connections) this.running++;
    else await new Promise<void>((resolve) => this.waiting.push(resolve));

    try {
      if (Date.now() - asked > this.limit) throw new QueryTimeoutError(this.limit);
      return await this.database.transaction(async (sql) => {
        await sql.query(
          `SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY;
           SET LOCAL statement_timeout = ${Math.ceil(this.limit)}`,
        );
        return work(sql);
      });
    } catch (error) {
      const { cause } = error as { cause?: { code?: string } };
      throw cause?.code === QUERY_CANCELED ? new QueryTimeoutError(this.limit) : error;
    } finally {
      const next = this.waiting.shift();
      if (next) next();
      else this.running--;
    }
  }
}
