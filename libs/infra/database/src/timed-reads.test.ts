import { eventually, startDatabase } from '@mailtrail/testing';
import { QueueFullError } from './fair-queue';
import { QueryTimeoutError, TimedReads } from './timed-reads';

let postgres;
beforeAll(async () => (postgres = await startDatabase()));
afterAll(() => postgres.stop());

const readsWith = (limits, time = 60_000) =>
  new TimedReads(postgres.database, time, { places: 3, share: 2, maxWaiting: 100, ...limits });
const sleepers = async () =>
  (await postgres.database.query(`SELECT FROM pg_stat_activity WHERE wait_event = 'PgSleep'`))
    .length;

/** Reads that never end by themselves. */
function flood(reads, workspaceId, count) {
  const caller = new AbortController();
  const flood = { started: 0, abandon: () => (caller.abort('gone'), Promise.all(outcomes)) };
  const outcomes = Array.from({ length: count }, () =>
    reads
      .run({ workspaceId, signal: AbortSignal.any([caller.signal]) }, (sql) => {
        flood.started++;
        return sql.query('SELECT pg_sleep(60)');
      })
      .catch((error) => error),
  );
  return flood;
}

test('more slow reads than the pool has connections take only their share, and all end in a timeout', async () => {
  const reads = readsWith({}, 200);
  let [running, most] = [0, 0];
  const slow = async (sql) => {
    most = Math.max(most, ++running);
    await sql.query('SELECT pg_sleep(60)').finally(() => running--);
  };

  const outcomes = await Promise.all(
    Array.from({ length: 40 }, (_, n) =>
      reads.run({ workspaceId: `w${n % 5}` }, slow).catch((error) => error),
    ),
  );

  expect(outcomes).toEqual(outcomes.map(() => expect.any(QueryTimeoutError)));
  expect(most).toBe(3);
  expect(await reads.run({ workspaceId: 'a' }, () => Promise.resolve('free'))).toBe('free');
});

test("abandoned reads end, waiting or running, and another's statement goes on", async () => {
  const reads = readsWith();
  const [noisy, other] = [flood(reads, 'a', 50), flood(reads, 'b', 1)];
  await eventually(async () => expect(await sleepers()).toBe(3));

  expect(await noisy.abandon()).toEqual(Array(50).fill('gone'));

  expect([noisy.started, await sleepers()]).toEqual([2, 1]);
  await other.abandon();
});

test("a cancellation never meets the connection's next statement", async () => {
  const reads = readsWith({ places: 1 });
  for (let round = 0; round < 30; round++) {
    const caller = new AbortController();
    const abandoned = reads.run({ workspaceId: 'a', signal: caller.signal }, (sql) => {
      const ending = sql.query('SELECT');
      caller.abort();
      return ending;
    });
    const next = reads.run({ workspaceId: 'b' }, (sql) => sql.query('SELECT pg_sleep(0.003)'));

    expect((await Promise.allSettled([abandoned, next]))[1].status).toBe('fulfilled');
  }
});

test('the last place is kept for a workspace that has none, and only a full queue refuses', async () => {
  const reads = readsWith({ places: 4, maxWaiting: 5 });
  const floods = [flood(reads, 'a', 7), flood(reads, 'b', 6)];
  const ask = (workspaceId) => reads.run({ workspaceId }, () => Promise.resolve('answer'));

  await expect(ask('a')).rejects.toThrow(QueueFullError);
  expect(await ask('c')).toBe('answer');
  await Promise.all(floods.map((each) => each.abandon()));
});

test('workspaces take a place in turn, however many reads each has waiting', async () => {
  const reads = readsWith({ places: 1 });
  let order = '';

  await Promise.all(
    [...'aaaaabbc'].map((workspaceId) => reads.run({ workspaceId }, () => (order += workspaceId))),
  );

  expect(order).toBe('aabcabaa');
});
