import { TimedReads } from '@mailtrail/database';
import { uuidOf } from '@mailtrail/events';
import { loadSettings } from '@mailtrail/settings';
import { startDatabase } from '@mailtrail/testing';
import { damage, JUNE, NOTHING_CORRECTED } from '../../../testing';
import { newWorkspace } from '../../contract/workspace.contract';
import { openHistory } from '../../open-history';
import { Statistics } from '../../statistics';

/** The rows of the mail below, as the first release writes them. */
const AS_RELEASED = [
  `UPDATE messages SET keywords = '{s:order,s:#10442}', sending_domain = NULL WHERE workspace_id = $1`,
  `UPDATE recipients SET keywords = '{}', bounce_rule = NULL, late_bounce = NULL WHERE workspace_id = $1`,
  `UPDATE events SET keywords = CASE WHEN type = 'email.out_of_band_bounce' THEN '{r:see,r:spamhaus.}'::text[] END
   WHERE workspace_id = $1`,
  `UPDATE rollups SET late_bounces = 0, taken_back = 0 WHERE workspace_id = $1`,
];

let postgres, store;
beforeAll(async () => {
  postgres = await startDatabase();
  store = openHistory(postgres.database, TimedReads.within(postgres.database, loadSettings({})));
});
afterAll(() => postgres.stop());

async function storedByRelease() {
  const own = newWorkspace({ store });
  const see = own.observer({ subject: 'Order #10442' });
  await own.project(
    see('email.delivered'),
    see('email.bounced', { after: 60, detail: { bounce_description: 'See Spamhaus.' } }),
  );
  await damage(postgres.database, own.id, AS_RELEASED);
  const totals = async (...filters) =>
    Promise.all(filters.map(async (each) => (await own.searchPage({ filters: each })).total));
  return { own, see, totals };
}

async function catchUp() {
  while (await store.catchUp());
}

test('what matched still matches meanwhile, and afterwards the new rules find and count it all', async () => {
  const { own, see, totals } = await storedByRelease();
  const searches = [{ reasons: ['Spamhaus.'] }, { reasons: ['spamhaus'] }];
  expect(await totals(...searches)).toEqual([1, 0]);
  expect(await own.find({ q: '10442' })).toMatchObject({ total_count: 0, is_indexing: true });
  // It brings the message's row up to date, and leaves the other recipient's as it was.
  await own.project(see('email.delivered', { recipient: 'bo@example.com' }));

  await catchUp();

  const scope = { workspaceId: own.id, window: JUNE, countsRecipients: true };
  expect(await totals(...searches)).toEqual([1, 1]);
  expect(await own.find({ q: '10442', has_bounced: true })).toMatchObject({
    total_count: 1,
    is_indexing: false,
  });
  expect((await new Statistics(store).summary(scope, false)).delivery.oob_bounces).toBe(1);
  expect((await store.rebuild(own.id)).corrected).toEqual(NOTHING_CORRECTED);
});

test('until then, answers say that they may be off, and a file is refused', async () => {
  const { own } = await storedByRelease();
  const isIndexing = async (more) =>
    (await new Statistics(store).summary({ workspaceId: own.id, window: JUNE, ...more }, false))
      .period.is_indexing;

  expect([await isIndexing({ countsRecipients: true }), await isIndexing()]).toEqual([true, false]);
  expect((await store.describeAddress(own.reach, 'ann@example.com')).is_indexing).toBe(true);
  await expect(store.scanRecipients(own.reach, {}).next()).rejects.toThrow(/still being indexed/);
  await catchUp();
});

test('news of a long timeline indexes all of it, and not just the events around it', async () => {
  const own = newWorkspace({ store });
  const see = own.observer();
  const deferral = (n) =>
    see('email.deferred', { after: n, detail: { bounce_description: `try${n}.` } });
  await own.project(...Array.from({ length: 230 }, (_, n) => deferral(n)));
  await damage(postgres.database, own.id, AS_RELEASED);

  await own.project(deferral(999));
  await catchUp();

  expect((await own.find({ q: 'try115' })).total_count).toBe(1);
});

test('one that is given up is finished later, and two at once count nothing twice', async () => {
  const { own } = await storedByRelease();
  await store.catchUp();
  await expect(store.catchUp(AbortSignal.abort())).rejects.toThrow(/abort/);
  expect((await own.find({})).is_indexing).toBe(true);

  await Promise.all([catchUp(), catchUp()]);

  expect((await own.find({})).is_indexing).toBe(false);
  expect((await store.rebuild(own.id)).corrected).toEqual(NOTHING_CORRECTED);
});

test('subaccounts that an earlier version did not count are counted, also on a settled day', async () => {
  const own = newWorkspace({ store });
  const acme = own.limitedTo('acme');
  const on = (accepted_at) => own.observer({ accepted_at, labels: { subaccount_id: 'acme' } });
  const [settled, open] = [on('2026-06-10T14:00:00.000Z'), on('2026-06-11T14:00:00.000Z')];
  await own.project(settled('email.delivered'), open('email.delivered'));
  await damage(postgres.database, own.id, [
    ...AS_RELEASED,
    `DELETE FROM rollups WHERE workspace_id = $1 AND dimension = 'subaccount'`,
    `INSERT INTO settled_days (workspace_id, day, period) VALUES ($1, '2026-06-10Z', 1)`,
  ]);
  await own.project(settled('email.complained'));
  expect((await acme.summary()).period.is_indexing).toBe(true);

  await catchUp();

  expect(await acme.counts()).toEqual([2, 2, 2, 1]);
  expect((await acme.summary()).latency).toEqual((await own.summary()).latency);
  expect((await store.rebuild(own.id)).corrected).toEqual(NOTHING_CORRECTED);
});

test('a recipient that has lost its message holds nothing up', async () => {
  const { own } = await storedByRelease();
  await postgres.database.query('DELETE FROM messages WHERE workspace_id = $1', [uuidOf(own.id)]);

  expect(await store.catchUp()).toBe(false);
});
