import { InputError, LostRaceError, messageOf, OutageError } from '@mailtrail/events';
import { MigrationExecutor, type QueryRunner } from 'typeorm';
import type { Database } from './database';
import { ENTER_ERA } from './era';
import { MIGRATIONS } from './migrations';
import { LOCKS } from './session-lock';

/**
 * Brings the schema up to date, all or nothing, and names the migrations that it applied.
 * Processes that start together take turns, so any of them may call it.
 */
export async function migrate(database: Database): Promise<string[]> {
  const runner = database.source.createQueryRunner();
  try {
    await runner.startTransaction();
    const applied = await applyPending(runner);
    await runner.commitTransaction();
    return applied;
  } catch (error) {
    await runner.rollbackTransaction().catch(() => undefined);
    const isOutage = error instanceof OutageError && !(error instanceof LostRaceError);
    if (isOutage || error instanceof InputError) throw error;
    throw new InputError(
      `cannot migrate the database: ${messageOf((error as Error).cause ?? error)}`,
      { cause: error },
    );
  } finally {
    await runner.release();
  }
}

/** The lock and the changes are in one transaction, so that neither can outlive the other. */
async function applyPending(runner: QueryRunner): Promise<string[]> {
  await runner.query(`SET LOCAL idle_in_transaction_session_timeout = '60s'`);
  await runner.query('SELECT pg_advisory_xact_lock($1, 0)', [LOCKS.migration]);

  const executor = new MigrationExecutor(runner.dataSource, runner);
  const known = MIGRATIONS.map(({ name }) => name);
  const newer = (await executor.getExecutedMigrations()).find(({ name }) => !known.includes(name));
  if (newer) {
    throw new InputError(
      `the database has migration ${newer.name}, from a later Mailtrail; upgrade this one`,
    );
  }
  const applied = await executor.executePendingMigrations();
  // The open connections may be older than the table of eras.
  await runner.query(ENTER_ERA);
  return applied.map(({ name }) => name);
}
