import { TOPICS, uuidOf } from '@mailtrail/events';
import { rebuild } from '@mailtrail/history';
import { eventually, observer, runMailtrail } from '@mailtrail/testing';
import fc from 'fast-check';
import { follow, passDays, project, SEARCH } from '../support/history';
import { observationsOf, traffic } from '../support/naive/traffic';
import { NOTHING_CORRECTED, readModels } from '../support/read-models';
import { deliveries } from '../support/receivers';
import { startStack } from '../support/stack';

let stack;
beforeAll(async () => (stack = await startStack()));
afterAll(() => stack.stop());

const SUMMARY = '/v1/email/stats/summary?from=2026-06-01&to=2026-06-30';

const ROLLUP_DAMAGE = [
  `DELETE FROM rollups WHERE workspace_id = $1 AND dimension IN ('category', 'tag')`,
  `UPDATE rollups SET delivered = delivered + 3, opens = -1, total_ms = '{"7": 2}'
   WHERE workspace_id = $1 AND dimension = 'recipient_domain'`,
  `UPDATE rollups SET value = 'never seen ' || value WHERE workspace_id = $1 AND dimension = 'mailbox_provider'`,
];
const DAMAGE = [
  `UPDATE messages SET status = 'rejected', delivered_count = 9, accepted_count = -1, sender_key = 'x',
     recipient_domains = '{wrong.example}', keywords = '{}' WHERE workspace_id = $1`,
  `UPDATE recipients SET status = 'accepted', delivered_at = NULL, open_count = 5, bounce_type = 'soft',
     address_key = '', mailbox_provider = '?', keywords = '{}' WHERE workspace_id = $1`,
  `UPDATE events SET result_type = NULL, initial_type = 'initial_open', keywords = '{x}' WHERE workspace_id = $1`,
  ...ROLLUP_DAMAGE,
];

async function damage(id, statements = DAMAGE) {
  for (const statement of statements) await stack.database.query(statement, [uuidOf(id)]);
}

async function projectInBatches(observations) {
  for (let at = 0; at < observations.length; at += 20)
    await project(stack, ...observations.slice(at, at + 20));
}

async function busyTenant(sightings = fc.sample(traffic, 1)[0]) {
  const tenant = await stack.tenant();
  await projectInBatches(observationsOf(tenant.id, sightings));
  return { ...tenant, live: await readModels(stack.database, tenant.id) };
}

/** The database, with a hook that runs before each statement of a rebuild. */
function intercepted(before) {
  return {
    session() {
      const session = stack.database.session();
      const query = async (text, parameters) => {
        await before(text, session);
        return session.query(text, parameters);
      };
      return { ...session, query };
    },
  };
}

test('a rebuild equals the live read models, and repairs them when they are damaged', async () => {
  await fc.assert(
    fc.asyncProperty(traffic, async (sightings) => {
      const { id, live } = await busyTenant(sightings);
      expect((await rebuild(stack.database, id)).corrected).toEqual(NOTHING_CORRECTED);
      expect(await readModels(stack.database, id)).toEqual(live);

      await damage(id);
      const { checked, corrected } = await rebuild(stack.database, id);

      expect(await readModels(stack.database, id)).toEqual(live);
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
  const { id } = await stack.tenant();
  await project(stack, ...deliveries(id, 1001));
  const live = await readModels(stack.database, id);
  await damage(id, [DAMAGE[0], ...ROLLUP_DAMAGE]);

  await rebuild(stack.database, id);
  expect(await readModels(stack.database, id)).toEqual(live);
});

test('what arrives at any step of a rebuild is counted once', async () => {
  const [sightings] = fc.sample(traffic, 1);
  const undisturbed = await busyTenant(sightings);
  const { id, api } = await stack.tenant();
  const waiting = observationsOf(id, sightings);
  await projectInBatches(waiting.splice(0, 30));
  await damage(id, ROLLUP_DAMAGE);

  // A batch that needs one of the rebuild's locks has to wait, so there the rebuild goes on.
  let arriving = Promise.resolve();
  let holdsLocks = false;
  const database = intercepted(async (text) => {
    arriving = arriving.then(() => project(stack, ...waiting.splice(0, 2)));
    if (!holdsLocks) await arriving;
    if (/FOR UPDATE|INSERT INTO rollups/.test(text)) holdsLocks = true;
    if (text === 'COMMIT') holdsLocks = false;
  });
  await rebuild(database, id);
  await arriving;
  await projectInBatches(waiting);

  const figures = ({ rollups }) => rollups.map((row) => ({ ...row, workspace_id: null }));
  expect(figures(await readModels(stack.database, id))).toEqual(figures(undisturbed.live));
  expect((await api.get(SEARCH)).total_count).toBe((await undisturbed.api.get(SEARCH)).total_count);
});

test('a reader sees the figures as they were until it sees them right', async () => {
  const { id, live } = await busyTenant();
  await damage(id);
  const figures = async () => JSON.stringify((await readModels(stack.database, id)).rollups);
  const damaged = await figures();

  const seen = new Set();
  await rebuild(
    intercepted(async () => seen.add(await figures())),
    id,
  );
  expect([...seen]).toEqual([damaged, JSON.stringify(live.rollups)]);
});

test('a rebuild that loses its connection at any commit is finished by the next', async () => {
  const { id, live } = await busyTenant();
  for (const fatal of [1, 2, 3]) {
    await damage(id);
    let commits = 0;
    const database = intercepted(async (text, session) => {
      if (text === 'COMMIT' && ++commits === fatal)
        await session.query('SELECT pg_terminate_backend(pg_backend_pid())');
    });
    await expect(rebuild(database, id)).rejects.toMatchObject({ name: 'OutageError' });

    await rebuild(stack.database, id);
    expect(await readModels(stack.database, id)).toEqual(live);
  }
});

test('two rebuilds at once correct each figure once', async () => {
  const { id, live } = await busyTenant();
  await damage(id);

  // The second starts when the first has found the drift, and gets as far as it can.
  let second;
  const database = intercepted(async (text) => {
    if (!text.includes('INSERT INTO rollups')) return;
    second = rebuild(stack.database, id);
    await eventually(async () => {
      const waiting = `SELECT FROM pg_locks WHERE locktype = 'advisory' AND NOT granted`;
      expect(await stack.database.query(waiting)).toHaveLength(1);
    });
  });
  await rebuild(database, id);

  expect((await second).corrected).toEqual(NOTHING_CORRECTED);
  expect(await readModels(stack.database, id)).toEqual(live);
});

test('a search that is under way neither repeats nor drops a row', async () => {
  const { id, api } = await busyTenant();
  await damage(id, [
    `UPDATE events SET result_type = NULL WHERE workspace_id = $1 AND type = 'email.accepted'`,
  ]);
  const results = async (path) => (await follow(api, path)).flatMap((page) => page.results);
  const before = await results(`${SEARCH}&per_page=10`);
  const first = await api.get(`${SEARCH}&per_page=10`);

  await rebuild(stack.database, id);

  expect([...first.results, ...(await results(first.links.next))]).toEqual(before);
  expect((await api.get(SEARCH)).total_count).toBeGreaterThan(before.length);
});

test('the command says what it corrected, publishes nothing, and brings back no suppression', async () => {
  const { id, api, observe } = await stack.tenant();
  const other = await busyTenant();
  await observe(observer(id)('email.bounced', { detail: { bounce_type: 'hard' } }));
  const [{ id: suppression }] = await api.all('/v1/email/suppressions');
  await api.ok('DELETE', `/v1/email/suppressions/${suppression}`);
  await damage(id);
  await damage(other.id);
  const published = async () => (await stack.log.positions('any', TOPICS.events))[0].end;
  const before = await published();

  const { status, stdout } = await runMailtrail(['rebuild', '--workspace', id], {
    env: { MAILTRAIL_DATABASE_URL: stack.databaseUrl },
  });

  expect(status).toBe(0);
  expect(stdout).toMatch(/checked +1\n +Messages corrected +1\n.+ 1\n +Events corrected +3\n/);
  expect(await api.get(SUMMARY)).toMatchObject({ delivery: { accepted: 1, bounced: 1 } });
  expect(await published()).toBe(before);
  expect(await api.all('/v1/email/suppressions')).toEqual([]);
  expect(await readModels(stack.database, other.id)).not.toEqual(other.live);
});

test('the counts of expired events are kept, and those of later days are still repaired', async () => {
  const { id, api } = await stack.tenant();
  const [early, sameDay] = [observer(id), observer(id)];
  const later = observer(id, { accepted_at: '2026-06-20T14:00:00.000Z' });
  await project(stack, early('email.delivered'));
  for (const days of [1, 10]) await passDays(stack, days);
  const complaint = early('email.complained', { after: 86_400 });
  await project(stack, complaint, sameDay('email.delivered'), later('email.delivered'));
  await passDays(stack, 1);
  const live = await readModels(stack.database, id);

  await damage(id, [
    ...DAMAGE.slice(0, 3),
    `DELETE FROM rollups WHERE workspace_id = $1 AND starts_at >= '2026-06-11T00:00Z'`,
  ]);
  expect(await rebuild(stack.database, id)).toMatchObject({ checked: 3, settledDays: 1 });

  // This also shows each message in the period that it was in, so none is kept for longer.
  expect(await readModels(stack.database, id)).toEqual(live);
  expect(await api.get(SUMMARY)).toMatchObject({ delivery: { delivered: 3, complained: 1 } });
});
