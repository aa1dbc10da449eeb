// The queue's statements on a real database. Rows are backdated in place of waiting.
import { SecretBox, TimedReads } from '@mailtrail/database';
import { newId, uuidOf } from '@mailtrail/events';
import { openHistory } from '@mailtrail/history';
import { Claimant, Claims } from '@mailtrail/jobs';
import { loadSettings } from '@mailtrail/settings';
import { eventually, startDatabase } from '@mailtrail/testing';
import { EndpointEntity } from '../endpoints/endpoint.entity';
import { Endpoints } from '../endpoints/endpoints';
import { SigningSecrets } from '../endpoints/signing-secrets';
import { loadTargets, takeProbes } from '../endpoints/targets.sql';
import { keepNotices } from '../replay/notices.sql';
import { ReplayCounter } from '../replay/replay-counter';
import { Replays } from '../replay/replays';
import { nextReplay } from '../replay/replays.sql';
import { RetainedEvents } from '../replay/retained-events';
import { measureBacklog } from './backlog.sql';
import { claimDue } from './claim-due.sql';
import { enqueue, requeue } from './enqueue.sql';
import { deliveryTable } from './queued-delivery';
import { storeAttempts } from './store-attempts.sql';
import { sweep } from './sweep.sql';

const settings = loadSettings({});
const workspace = newId('ws');
let postgres, database, secrets, endpoints, endpoint, id, ours, theirs;

beforeAll(async () => {
  postgres = await startDatabase();
  ({ database } = postgres);
  secrets = new SigningSecrets(database, await SecretBox.open(database, 'test'));
  endpoints = new Endpoints(database, secrets, database.repository(EndpointEntity));
});
afterAll(() => postgres.stop());

beforeEach(async () => {
  for (const table of ['endpoints', 'deliveries', 'attempts', 'notices']) {
    await database.query(`DELETE FROM webhook_${table}`);
  }
  endpoint = await endpoints.create(workspace, {
    url: 'https://hook.test/',
    stream: 'email',
    events: ['*'],
    description: '',
  });
  id = uuidOf(endpoint.id);
  [ours, theirs] = [1, 2].map(
    () =>
      new Claims(database, new Claimant(database), {
        ...deliveryTable(settings.webhookTimeout),
        grace: 0,
      }),
  );
  await Promise.all([ours.open(), theirs.open()]);
});
afterEach(() => Promise.all([ours.close(), theirs.close()]));

const messages = (count, body = 'live') =>
  Array.from({ length: count }, () => ({
    id: newId('ev'),
    stream: 'email',
    workspace_id: workspace,
    type: 'email.delivered',
    recorded_at: new Date().toISOString(),
    body,
  }));
async function take(claims, count = 100) {
  await claims.open();
  const [taken] = await claims.take(async () => [
    await claimDue(database, claims.key, [{ id, count }]),
  ]);
  return taken;
}
const rowsIn = async (table) => (await database.query(`SELECT FROM webhook_${table}`)).length;
const backdate = (table, column, span) =>
  database.query(`UPDATE webhook_${table} SET ${column} = ${column} - $1::interval`, [span]);
const replay = (some) => requeue(database, some, { endpoint_id: id, only_failed: false });
function askReplay() {
  const reads = TimedReads.within(database, settings);
  const retained = new RetainedEvents(database, openHistory(database, reads), reads);
  const counter = new ReplayCounter(database, retained, reads);
  const replays = new Replays(database, endpoints, retained, counter, settings);
  return replays.request({ workspaceId: workspace }, endpoint.id, { only_failed: false });
}

function record(claims, deliveries, status, retryIn) {
  const attempt = { url: '', attemptedAt: new Date().toISOString(), retryIn };
  const result = { ...attempt, status, response_duration_ms: 1 };
  const outcomes = deliveries.map((job) => ({
    job,
    result: { ...result, id: uuidOf(newId('wha')) },
  }));
  return storeAttempts(database, claims.key, outcomes);
}

describe('queueing', () => {
  test('a repeat of an event adds nothing, even after its delivery', async () => {
    const batch = messages(3);
    await enqueue(database, [...batch, ...batch]);
    await record(ours, await take(ours), 'delivered');

    await enqueue(database, batch);

    expect([await take(ours), await rowsIn('attempts')]).toEqual([[], 3]);
  });

  test('an event recorded before the endpoint was created is not queued for it', async () => {
    const recorded_at = new Date(Date.parse(endpoint.created_at) - 1).toISOString();

    await enqueue(database, [{ ...messages(1)[0], recorded_at }]);

    expect(await rowsIn('deliveries')).toBe(0);
  });

  test('a replay waits while 5,000 of its deliveries are due', async () => {
    await askReplay();
    await replay(messages(5000));

    expect(await nextReplay(database)).toBeUndefined();
    await take(ours, 1);
    expect(await nextReplay(database)).toMatchObject({ endpoint_id: id });
  });

  test('an eleventh open replay is refused', async () => {
    for (let count = 0; count < 10; count++) await askReplay();

    await expect(askReplay()).rejects.toMatchObject({ code: 'too_many_replays' });
  });

  test('the backlog counts waiting and claimed deliveries, and knows the oldest', async () => {
    await enqueue(database, messages(5));
    await backdate('deliveries', 'due_at', '90s');
    await take(ours, 2);

    const active = (await measureBacklog(database)).find(({ status }) => status === 'active');

    expect(active).toMatchObject({ endpoints: 1, deliveries: 5 });
    expect(active.oldest_due_seconds).toBeGreaterThanOrEqual(90);
  });
});

describe('claiming', () => {
  test('live deliveries go before replayed ones that have waited longer', async () => {
    await replay(messages(3, 'replayed'));
    await enqueue(database, messages(2));

    expect((await take(ours, 3)).map(({ body }) => body)).toEqual(['live', 'live', 'replayed']);
  });

  test('two processes never hold the same delivery', async () => {
    await enqueue(database, messages(400));

    const taken = await Promise.all([ours, theirs, ours, theirs].map((claims) => take(claims)));

    const ids = [...taken.flat(), ...(await take(ours, 400))].map(({ event_id }) => event_id);
    expect([ids.length, new Set(ids).size]).toEqual([400, 400]);
  });

  test("a process's claims are safe while it lives, and first in line once it is gone", async () => {
    await enqueue(database, messages(10));
    const [{ event_id }] = await take(theirs, 1);

    await ours.review([]);
    expect(await take(ours, 1)).not.toMatchObject([{ event_id }]);
    await theirs.close();
    await ours.review([]);
    expect(await take(ours, 1)).toMatchObject([{ event_id }]);
  });

  test('a frozen process loses its claims, and its late failure undoes no success', async () => {
    await enqueue(database, messages(1));
    const frozen = await take(theirs);
    await backdate('deliveries', 'claimed_at', '46s');

    await ours.review([]);
    await record(ours, await take(ours), 'delivered');
    await record(theirs, frozen, 'failed', 0);

    expect([await take(ours), await rowsIn('attempts')]).toEqual([[], 2]);
  });

  test('claims that are given back, or whose answer was lost, are released, and no others', async () => {
    await enqueue(database, messages(6));
    const [unwanted] = await take(ours, 2);
    const query = database.query.bind(database);
    jest.spyOn(database, 'query').mockImplementationOnce(async (...statement) => {
      await query(...statement);
      throw new Error('connection lost');
    });
    await expect(take(ours)).rejects.toThrow('connection lost');

    ours.giveBack([unwanted]);
    await ours.settle();

    expect(await take(theirs)).toHaveLength(5);
  });

  test('one process gets the probe of an interval', async () => {
    const probes = await Promise.all(
      [1, 2, 3].map(() => takeProbes(database, [id], settings.webhookProbeInterval)),
    );

    expect(probes.flat()).toEqual([id]);
  });
});

describe('retention', () => {
  const sweepAll = () =>
    eventually(async () =>
      expect((await sweep(database, settings.webhookRetention)).hasMore).toBe(false),
    );

  test('history goes after ten days, and a delivery that awaits its retry stays', async () => {
    await keepNotices(database, messages(1));
    await enqueue(database, messages(3));
    await record(ours, await take(ours, 2), 'delivered');
    await record(ours, await take(ours, 1), 'failed', 5000);
    const age = async (span) => {
      await backdate('deliveries', 'finished_at', span);
      await backdate('attempts', 'attempted_at', span);
      await backdate('notices', 'recorded_at', span);
      await sweepAll();
      return Promise.all(['deliveries', 'attempts', 'notices'].map(rowsIn));
    };

    expect(await age('9 days')).toEqual([3, 3, 1]);
    expect(await age('2 days')).toEqual([1, 0, 0]);
  });

  test('a delivery that has been due for ten days is given up, and counted', async () => {
    await enqueue(database, messages(2));
    await replay(messages(1));
    await backdate('deliveries', 'due_at', '11 days');

    expect(await sweep(database, settings.webhookRetention)).toEqual({
      expired: 3,
      hasMore: false,
    });
  });

  test('nothing is left of a deleted endpoint', async () => {
    await enqueue(database, messages(5100));
    await record(ours, await take(ours, 5), 'failed', 5000);
    await endpoints.delete({ workspaceId: workspace }, endpoint.id);
    expect(await rowsIn('secrets')).toBe(0);

    await backdate('endpoints', 'updated_at', '6 minutes');
    await sweepAll();

    expect(await Promise.all(['endpoints', 'deliveries', 'attempts'].map(rowsIn))).toEqual([
      0, 0, 0,
    ]);
  });

  test('a replaced secret signs for 24 hours, and is then removed', async () => {
    await secrets.rotate({ workspaceId: workspace }, endpoint.id);
    const signingAfter = async (span) => {
      await backdate('secrets', 'expires_at', span);
      return (await loadTargets(database, [id]))[0].sealed_secrets.length;
    };

    expect([await signingAfter('23 hours'), await signingAfter('1 hour')]).toEqual([2, 1]);
    await sweepAll();
    expect(await rowsIn('secrets')).toBe(1);
  });
});
