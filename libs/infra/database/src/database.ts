import { InputError, messageOf } from '@mailtrail/events';
import { TypeOverrides, types as pgTypes, type PoolClient } from 'pg';
import { from as copyFrom } from 'pg-copy-streams';
import {
  getMetadataArgsStorage,
  TypeORMError,
  type EntityTarget,
  type ObjectLiteral,
  type QueryResult,
  type QueryRunner,
  type Repository,
} from 'typeorm';
import { arrayLiteral } from './array-literal';
import { ClassifyingDataSource } from './classifying-data-source';
import { ENTER_ERA } from './era';
import { classifyFailure, failureCode } from './failures';
import { MIGRATIONS } from './migrations';
import { UnitOfWork } from './unit-of-work';

/** Runs statements, in a transaction or outside one. */
export interface Sql {
  query<Row = unknown>(text: string, parameters?: unknown[]): Promise<Row[]>;
  /** Runs a `COPY … FROM STDIN` with this input. */
  copy(statement: string, input: Buffer): Promise<void>;
}

/** One connection, held until it is released. */
export interface Session extends Sql {
  release(): Promise<void>;
}

const OLDEST_SERVER = 150_000;
/** It frees the locks of a process that froze in mid-transaction. */
const IDLE_LIMIT = 60_000;

// Times come back in the form that they have everywhere else: RFC 3339 text, in UTC.
const { TIMESTAMPTZ } = pgTypes.builtins;
const parseTime = pgTypes.getTypeParser(TIMESTAMPTZ) as (text: string) => Date;
const types = new TypeOverrides();
types.setTypeParser(TIMESTAMPTZ, (text) => parseTime(text).toISOString());

async function onConnect(client: PoolClient): Promise<void> {
  // Compiling a plan for each partition of a table takes far longer than it saves.
  await client.query(`SET jit = off; ${ENTER_ERA}`);
}

/** The connection pool. Every failure leaves it as an `OutageError`, a `DataError` or a `StatementError`. */
export class Database implements Sql {
  private constructor(readonly source: ClassifyingDataSource) {}

  static async connect(url: string, poolSize = 10): Promise<Database> {
    const source = new ClassifyingDataSource({
      type: 'postgres',
      // Handed to `pg` whole, since TypeORM's own parser drops options such as sslmode.
      extra: {
        connectionString: url,
        keepAlive: true,
        idleTimeoutMillis: 60_000,
        types,
        onConnect,
      },
      poolSize,
      connectTimeoutMS: 10_000,
      applicationName: 'mailtrail',
      installExtensions: false,
      // Features declare the entities, so these are all that the program has imported.
      entities: getMetadataArgsStorage().tables.map(({ target }) => target),
      // A condition that went missing must not widen a query to other workspaces.
      invalidWhereValuesBehavior: { null: 'throw', undefined: 'throw' },
      migrations: MIGRATIONS,
      migrationsTableName: 'mailtrail_migrations',
      // The pool replaces a connection that broke while idle, and the next query reports an outage.
      poolErrorHandler: () => undefined,
    });
    try {
      await source.initialize();
    } catch (error) {
      // TypeORM checks the entities here too, and a fault in one is no outage.
      if (error instanceof TypeORMError) throw error;
      // A wrong password or database name will not pass by waiting.
      if (!/^(?:28|3D|ERR_INVALID_URL)/.test(failureCode(error))) throw classifyFailure(error);
      throw new InputError(
        `cannot use the database: ${messageOf(error)}; check MAILTRAIL_DATABASE_URL`,
      );
    }

    const database = new Database(source);
    const [server] = await database
      .query<{ version: number }>(`SELECT current_setting('server_version_num')::int AS version`)
      .catch(async (error: unknown) => {
        await database.close();
        throw error;
      });
    if ((server?.version ?? 0) >= OLDEST_SERVER) return database;
    await database.close();
    throw new InputError(
      'PostgreSQL 15 or later is needed; MAILTRAIL_DATABASE_URL names an older one',
    );
  }

  query<Row = unknown>(text: string, parameters?: unknown[]): Promise<Row[]> {
    return this.inSession((session) => session.query<Row>(text, parameters));
  }

  copy(statement: string, input: Buffer): Promise<void> {
    return this.inSession((session) => session.copy(statement, input));
  }

  async transaction<T>(work: (sql: Sql) => Promise<T>): Promise<T> {
    const session = this.session();
    try {
      return await inTransaction(session, work);
    } finally {
      await session.release();
    }
  }

  unitOfWork(idleLimit: number): UnitOfWork {
    return new UnitOfWork(() => this.source.createOwnRunner(), idleLimit);
  }

  /** Makes all that `work` writes one transaction, or a part of the unit that the caller is in. */
  async atomically<T>(work: () => Promise<T>): Promise<T> {
    if (UnitOfWork.current()) return work();
    const unit = this.unitOfWork(IDLE_LIMIT);
    try {
      const result = await unit.run(work);
      await unit.commit();
      return result;
    } catch (error) {
      await unit.rollBack();
      throw error;
    }
  }

  /** For a write that must stand even if the caller's unit does not. It comes before the unit's own. */
  outsideUnit<T>(work: () => T): T {
    return UnitOfWork.outside(work);
  }

  /** What `@InjectRepository` gives, for a caller outside Nest. */
  repository<Entity extends ObjectLiteral>(entity: EntityTarget<Entity>): Repository<Entity> {
    return this.source.getRepository(entity);
  }

  session(): Session {
    const runner = this.source.createQueryRunner();
    return {
      query: (text, parameters) => run(runner, text, parameters),
      copy: (statement, input) => copy(runner, statement, input),
      release: () => runner.release(),
    };
  }

  async close(): Promise<void> {
    if (this.source.isInitialized) await this.source.destroy();
  }

  private async inSession<T>(work: (session: Session) => Promise<T>): Promise<T> {
    const session = this.session();
    try {
      return await work(session);
    } finally {
      await session.release();
    }
  }
}

/** For a session that outlasts the transaction. */
export async function inTransaction<T>(
  session: Session,
  work: (sql: Sql) => Promise<T>,
): Promise<T> {
  try {
    await session.query(`BEGIN; SET LOCAL idle_in_transaction_session_timeout = ${IDLE_LIMIT}`);
    const result = await work(session);
    await session.query('COMMIT');
    return result;
  } catch (error) {
    await session.query('ROLLBACK').catch(() => undefined);
    throw error;
  }
}

async function run<Row>(runner: QueryRunner, text: string, parameters?: unknown[]): Promise<Row[]> {
  const result = (await runner.query(text, parameters?.map(prepared), true)) as QueryResult<Row>;
  return result.records;
}

/** `pg` would do the same to a list of strings, several times as slowly. */
function prepared(parameter: unknown): unknown {
  const isList = Array.isArray(parameter) && parameter.every((each) => typeof each === 'string');
  return isList ? arrayLiteral(parameter) : parameter;
}

async function copy(runner: QueryRunner, statement: string, input: Buffer): Promise<void> {
  try {
    const client = (await runner.connect()) as PoolClient;
    // Not `pipeline`: destroying this stream after an error would write to the connection again.
    await new Promise((resolve, reject) => {
      client.query(copyFrom(statement)).on('error', reject).on('finish', resolve).end(input);
    });
  } catch (error) {
    throw classifyFailure(error);
  }
}
