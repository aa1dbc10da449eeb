import { InputError, messageOf, OutageError } from '@mailtrail/events';
import { MigrationExecutor, type QueryRunner } from 'typeorm';
import type { Database } from './database';
import { MIGRATIONS } from './migrations';
import { LOCKS } from './session-lock';

/** A lost connection (08), a deadlock (40), a lack of resources (53), a shutdown (57), a freeze. */
const PASSING = /^(?:08|40|53|57P|25P03)/;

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
    if (error instanceof InputError) throw error;
    // Only an error from the server itself has a severity.
    const { severity, code = '' } = error as { severity?: string; code?: string };
    if (!severity || PASSING.test(code)) throw new OutageError('PostgreSQL', error);
    throw new InputError(`cannot migrate the database: ${messageOf(error)}`, { cause: error });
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
  return (await executor.executePendingMigrations()).map(({ name }) => name);
}
