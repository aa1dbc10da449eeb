import { startDatabase } from '@mailtrail/testing';
import { QueryTimeoutError, TimedReads } from './timed-reads';

let postgres;
beforeAll(async () => (postgres = await startDatabase()));
afterAll(() => postgres.stop());

test('more slow reads than the pool has connections take only their share, and all end in a timeout', async () => {
  const { database } = postgres;
  const reads = new TimedReads(database, 200, 2);
  let [running, most] = [0, 0];
  const slow = async (sql) => {
    most = Math.max(most, ++running);
    await sql.query('SELECT pg_sleep(60)').finally(() => running--);
  };

  const outcomes = await Promise.all(
    Array.from({ length: 40 }, () => reads.run(slow).catch((error) => error)),
  );

  expect(outcomes).toEqual(outcomes.map(() => expect.any(QueryTimeoutError)));
  expect(most).toBeLessThanOrEqual(2);
  expect(await reads.run(() => Promise.resolve('free'))).toBe('free');
});
