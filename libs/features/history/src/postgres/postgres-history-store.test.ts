import { TimedReads } from '@mailtrail/database';
import { loadSettings } from '@mailtrail/settings';
import { startDatabase } from '@mailtrail/testing';
import { passDays } from '../../testing';
import { describeHistoryContract } from '../history-store.contract';
import { PostgresHistoryStore } from './postgres-history-store';

let postgres, subject;
beforeAll(async () => {
  postgres = await startDatabase();
  const [{ database }, settings] = [postgres, loadSettings({})];
  const history = new PostgresHistoryStore(database, TimedReads.within(database, settings));
  subject = {
    store: history,
    passDays: (days) => passDays({ database, history, settings }, days),
    rowsRead,
  };
});
afterAll(() => postgres.stop());

/** As PostgreSQL counts them in each transaction, and the events in the stories of legs among them. */
async function rowsRead(work) {
  const { database } = postgres;
  const transaction = database.transaction.bind(database);
  const soFar = async (sql) => {
    const [{ rows }] = await sql.query(
      `SELECT sum(seq_tup_read + idx_tup_fetch)::int AS rows FROM pg_stat_xact_user_tables
       WHERE relname ~ '^(events|recipients)_'`,
    );
    return rows;
  };
  let total = 0;
  const spy = jest.spyOn(database, 'transaction').mockImplementation((inside) =>
    transaction(async (sql) => {
      const query = async (...given) => {
        const rows = await sql.query(...given);
        for (const { story } of rows ?? []) total += story?.events.length ?? 0;
        return rows;
      };
      // Tables as small as these would be scanned whole.
      await sql.query('SET LOCAL enable_seqscan = off');
      const before = await soFar(sql);
      const result = await inside({ ...sql, query });
      const after = await soFar(sql);
      total += after - before;
      return result;
    }),
  );
  await work().finally(() => spy.mockRestore());
  return total;
}

describeHistoryContract(() => subject);
