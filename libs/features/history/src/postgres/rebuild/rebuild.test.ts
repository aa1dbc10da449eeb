import { TimedReads } from '@mailtrail/database';
import { newId } from '@mailtrail/events';
import { loadSettings } from '@mailtrail/settings';
import { eventually, observer, startDatabase } from '@mailtrail/testing';
import fc from 'fast-check';
import {
  DAMAGE,
  damage,
  JUNE,
  NOTHING_CORRECTED,
  observationsOf,
  passDays,
  projectNew,
  readModels,
  ROLLUP_DAMAGE,
  searchPage,
  searchPages,
  traffic,
} from '../../../testing';
import { openHistory } from '../../open-history';
import { Statistics } from '../../statistics';

const settings = loadSettings({});
let postgres, database, history;
beforeAll(async () => {
  postgres = await startDatabase();
  database = postgres.database;
  history = openHistory(database, TimedReads.within(database, settings));
});
afterAll(() => postgres.stop());

const totalOf = async (id) => (await searchPage(history, id)).total;

async function projectInBatches(observations) {
  for (let at = 0; at < observations.length; at += 20)
    await projectNew(history, ...observations.slice(at, at + 20));
}

async function busyWorkspace(sightings = fc.sample(traffic, 1)[0]) {
  const id = newId('ws');
  await projectInBatches(observationsOf(id, sightings));
  return { id, live: await readModels(database, id) };
}

/** The store, with a hook that runs before each statement of a rebuild. */
function intercepted(before) {
  return openHistory({
    session() {
      const session = database.session();
      const query = async (text, parameters) => {
        await before(text, session);
        return session.query(text, parameters);
      };
      return { ...session, query };
    },
  });
}

test('a rebuild equals the live read models, and repairs them when they are damaged', async () => {
  await fc.assert(
    fc.asyncProperty(traffic, async (sightings) => {
      const { id, live } = await busyWorkspace(sightings);
      expect((await history.rebuild(id)).corrected).toEqual(NOTHING_CORRECTED);
      expect(await readModels(database, id)).toEqual(live);

      await damage(database, id);
      const { checked, corrected } = await history.rebuild(id);

      expect(await readModels(database, id)).toEqual(live);
      expect({ checked, ...corrected }).toMatchObject({
        checked: live.messages.length,
        messages: live.messages.length,
        recipients: live.recipients.length,
      });
    }),
    { numRuns: 3, endOnFailure: true },
  );
});

test('a message with more recipients than fit in a batch is rebuilt whole', async () => {
  const id = newId('ws');
  const see = observer(id);
  const recipients = Array.from({ length: 1001 }, (_, n) => `user${n}@example.com`);
  await projectNew(
    history,
    ...recipients.map((recipient) => see('email.delivered', { recipient })),
  );
  const live = await readModels(database, id);
  await damage(database, id, [DAMAGE[0], ...ROLLUP_DAMAGE]);

  await history.rebuild(id);
  expect(await readModels(database, id)).toEqual(live);
});

test('what arrives at any step of a rebuild is counted once', async () => {
  const [sightings] = fc.sample(traffic, 1);
  const undisturbed = await busyWorkspace(sightings);
  const id = newId('ws');
  const waiting = observationsOf(id, sightings);
  await projectInBatches(waiting.splice(0, 30));
  await damage(database, id, ROLLUP_DAMAGE);

  // A batch that needs one of the rebuild's locks has to wait, so there the rebuild goes on.
  let arriving = Promise.resolve();
  let holdsLocks = false;
  const hooked = intercepted(async (text) => {
    arriving = arriving.then(() => projectNew(history, ...waiting.splice(0, 2)));
    if (!holdsLocks) await arriving;
    if (/FOR UPDATE|INSERT INTO rollups/.test(text)) holdsLocks = true;
    if (text === 'COMMIT') holdsLocks = false;
  });
  await hooked.rebuild(id);
  await arriving;
  await projectInBatches(waiting);

  const figures = ({ rollups }) => rollups.map((row) => ({ ...row, workspace_id: null }));
  expect(figures(await readModels(database, id))).toEqual(figures(undisturbed.live));
  expect(await totalOf(id)).toBe(await totalOf(undisturbed.id));
});

test('a reader sees the figures as they were until it sees them right', async () => {
  const { id, live } = await busyWorkspace();
  await damage(database, id);
  const figures = async () => JSON.stringify((await readModels(database, id)).rollups);
  const damaged = await figures();

  const seen = new Set();
  await intercepted(async () => seen.add(await figures())).rebuild(id);
  expect([...seen]).toEqual([damaged, JSON.stringify(live.rollups)]);
});

test('a rebuild that loses its connection at any commit is finished by the next', async () => {
  const { id, live } = await busyWorkspace();
  for (const fatal of [1, 2, 3]) {
    await damage(database, id);
    let commits = 0;
    const hooked = intercepted(async (text, session) => {
      if (text === 'COMMIT' && ++commits === fatal)
        await session.query('SELECT pg_terminate_backend(pg_backend_pid())');
    });
    await expect(hooked.rebuild(id)).rejects.toMatchObject({ name: 'OutageError' });

    await history.rebuild(id);
    expect(await readModels(database, id)).toEqual(live);
  }
});

test('two rebuilds at once correct each figure once', async () => {
  const { id, live } = await busyWorkspace();
  await damage(database, id);

  // The second starts when the first has found the drift, and gets as far as it can.
  let second;
  const hooked = intercepted(async (text) => {
    if (!text.includes('INSERT INTO rollups')) return;
    second = history.rebuild(id);
    await eventually(async () => {
      const waiting = `SELECT FROM pg_locks WHERE locktype = 'advisory' AND NOT granted`;
      expect(await database.query(waiting)).toHaveLength(1);
    });
  });
  await hooked.rebuild(id);

  expect((await second).corrected).toEqual(NOTHING_CORRECTED);
  expect(await readModels(database, id)).toEqual(live);
});

test('a search that is under way neither repeats nor drops a row', async () => {
  const { id } = await busyWorkspace();
  await damage(database, id, [
    `UPDATE events SET result_type = NULL WHERE workspace_id = $1 AND type = 'email.accepted'`,
  ]);
  const results = async (cursor) =>
    (await searchPages(history, id, { perPage: 10, cursor })).flatMap((page) => page.results);
  const before = await results();
  const first = await searchPage(history, id, { perPage: 10 });

  await history.rebuild(id);

  expect([...first.results, ...(await results(first.cursors.next))]).toEqual(before);
  expect(await totalOf(id)).toBeGreaterThan(before.length);
});

test('the counts of expired events are kept, and those of later days are still repaired', async () => {
  const id = newId('ws');
  const [early, sameDay] = [observer(id), observer(id)];
  const later = observer(id, { accepted_at: '2026-06-20T14:00:00.000Z' });
  await projectNew(history, early('email.delivered'));
  for (const days of [1, 10]) await passDays({ database, history, settings }, days);
  const complaint = early('email.complained', { after: 86_400 });
  await projectNew(history, complaint, sameDay('email.delivered'), later('email.delivered'));
  await passDays({ database, history, settings }, 1);
  const live = await readModels(database, id);

  await damage(database, id, [
    ...DAMAGE.slice(0, 3),
    `DELETE FROM rollups WHERE workspace_id = $1 AND starts_at >= '2026-06-11T00:00Z'`,
  ]);
  expect(await history.rebuild(id)).toMatchObject({ checked: 3, settledDays: 1 });

  // This also shows each message in the period that it was in, so none is kept for longer.
  expect(await readModels(database, id)).toEqual(live);
  expect(
    await new Statistics(history).summary({ workspaceId: id, window: JUNE }, false),
  ).toMatchObject({ delivery: { delivered: 3, complained: 1 } });
});
