import { TimedReads } from '@mailtrail/database';
import { uuidOf } from '@mailtrail/events';
import { loadSettings } from '@mailtrail/settings';
import { secondsOn, sesLeg, startDatabase } from '@mailtrail/testing';
import { NOTHING_CORRECTED, passDays } from '../../testing';
import { newWorkspace } from '../contract/workspace.contract';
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

test('a long timeline keeps what a copy of the first release has added to it', async () => {
  const { id, store, project, recipients } = newWorkspace(subject);
  const leg = sesLeg(id, 1);
  const deferrals = Array.from({ length: 211 }, (_, n) => {
    const told = leg.tell('email.deferred');
    return { ...told, event: { ...told.event, occurred_at: secondsOn(60 + n) } };
  });
  await project(...deferrals.slice(1), leg.tell('email.delivered'));
  // That release does not name the column.
  await postgres.database.query(
    `UPDATE events SET told_by = DEFAULT WHERE workspace_id = $1 AND type = 'email.delivered'`,
    [uuidOf(id)],
  );

  await project(deferrals[0]);

  expect(await recipients(leg.emailId)).toMatchObject([
    { status: 'delivered', deferral_count: 211 },
  ]);
  expect((await store.rebuild(id)).corrected).toEqual(NOTHING_CORRECTED);
});
