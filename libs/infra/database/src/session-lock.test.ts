import { eventually, startDatabase } from '@mailtrail/testing';
import { LOCKS, SessionLock } from './session-lock';

let postgres;
beforeAll(async () => (postgres = await startDatabase()));
afterAll(() => postgres.stop());

test('a lock that another took after a lost connection says so, until it is back', async () => {
  const { database } = postgres;
  const acquire = () => SessionLock.acquire(database, LOCKS.erasure);
  const first = await acquire();

  await database.query('SELECT pg_terminate_backend(pid, 5000) FROM pg_locks WHERE classid = $1', [
    LOCKS.erasure,
  ]);
  const second = await acquire();

  await eventually(() => expect(first.isTakenOver).toBe(true));
  await second.release();
  await eventually(() => expect(first.isTakenOver).toBe(false));
  await first.release();
});
