import { QueryTimeoutError, TimedReads } from '@mailtrail/database';
import { newId, uuidOf } from '@mailtrail/events';
import { openHistory } from '@mailtrail/history';
import { eventually, startDatabase } from '@mailtrail/testing';
import { keepNotices } from './notices.sql';
import { ReplayCounter } from './replay-counter';
import { RetainedEvents } from './retained-events';

const TYPE = 'email_suppression.created';
const QUESTION = {
  asked: {},
  covered: { since: '2026-01-01T00:00:00.000Z', until: '2027-01-01T00:00:00.000Z' },
  only_failed: false,
};

let postgres, database, workspaceId, endpoint;
beforeAll(async () => {
  postgres = await startDatabase();
  ({ database } = postgres);
});
beforeEach(() => {
  workspaceId = newId('ws');
  const [id, workspace_id] = [newId('whk'), workspaceId].map((each) => uuidOf(each));
  endpoint = { id, workspace_id, stream: 'email', events: [TYPE] };
});
afterAll(() => postgres.stop());

function counterWithin(limit) {
  const reads = new TimedReads(database, limit, { places: 4, share: 1, maxWaiting: 10 });
  const retained = new RetainedEvents(database, openHistory(database, reads), reads);
  return { reads, counter: new ReplayCounter(database, retained, reads) };
}

const record = (length) =>
  keepNotices(
    database,
    Array.from({ length }, () => ({
      id: newId('ev'),
      workspace_id: workspaceId,
      stream: 'email',
      type: TYPE,
      recorded_at: '2026-06-10T00:00:00.000Z',
      body: '{}',
    })),
  );

test('past 5,000 events the count says "at least"', async () => {
  const count = () => counterWithin(30_000).counter.countSpan(endpoint, QUESTION);

  await record(5000);
  expect(await count()).toEqual({ events: 5000, has_more: false, why_none: null });
  await record(1);
  expect(await count()).toEqual({ events: 5000, has_more: true, why_none: null });
});

test.each(['events', 'webhook_notices'])(
  'a slow read of %s ends a preview, and does not stop a replay',
  async (table) => {
    const { counter } = counterWithin(100);

    await database.transaction(async (sql) => {
      await sql.query(`LOCK TABLE ${table}`);

      await expect(counter.countSpan(endpoint, QUESTION)).rejects.toThrow(QueryTimeoutError);
      expect(await counter.countSpanIfQuick(endpoint, QUESTION)).toEqual({
        events: 0,
        has_more: true,
        why_none: null,
      });
    });
  },
);

test("a count waits for its own workspace's costly reads, and not for another's", async () => {
  const { reads, counter } = counterWithin(30_000);
  const other = { ...endpoint, workspace_id: uuidOf(newId('ws')) };
  let release, own;
  const slow = reads.run({ workspaceId }, () => new Promise((resolve) => (release = resolve)));
  await eventually(() => expect(release).toBeDefined());

  const waiting = counter.countSpan(endpoint, QUESTION).then((count) => (own = count));
  expect(await counter.countSpan(other, QUESTION)).toMatchObject({ why_none: 'no_events' });
  expect(own).toBeUndefined();

  release();
  await Promise.all([slow, waiting]);
  expect(own).toMatchObject({ why_none: 'no_events' });
});
