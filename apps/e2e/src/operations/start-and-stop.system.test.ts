// What `serve` does at its start and on SIGTERM, also when PostgreSQL or Kafka lets it down.
import { once } from 'node:events';
import { Agent, request } from 'node:http';
import { Database, LOCKS } from '@mailtrail/database';
import { GROUPS, TOPICS } from '@mailtrail/events';
import { loadKafkaOptions, loadSettings } from '@mailtrail/settings';
import { KafkaStream } from '@mailtrail/stream';
import {
  ApiClient,
  eventually,
  KAFKA_START_LIMIT,
  recordingLogger,
  runMailtrail,
  sent,
  startMailtrail,
  submitted,
  TestKafka,
  TestPostgres,
} from '@mailtrail/testing';

const LINES = [...submitted('ABCDEF'), sent('ABCDEF', 'ann@example.com')].join('\n');
const SLOW = 120_000;
const children = [];
let kafka, postgres, database, env;

jest.setTimeout(2 * SLOW);
beforeAll(async () => {
  [kafka, postgres] = await Promise.all([TestKafka.start(), TestPostgres.start()]);
  database = await Database.connect(postgres.url);
  env = {
    MAILTRAIL_DATABASE_URL: postgres.url,
    MAILTRAIL_KAFKA_BROKERS: kafka.address,
    MAILTRAIL_KAFKA_PARTITIONS: '1',
    MAILTRAIL_SECRET_KEY: 'k'.repeat(32),
  };
}, KAFKA_START_LIMIT);
afterEach(() => Promise.all(children.splice(0).map((child) => child.stop('SIGKILL'))));
afterAll(async () => {
  await database?.close();
  await Promise.all([kafka?.stop(), postgres?.stop()]);
});

function serve(name, more = {}) {
  children.push(startMailtrail(['serve', name, '--port', '0'], { ...env, ...more }));
  return children.at(-1);
}

async function ready(child, key = '') {
  const client = new ApiClient((await child.prints(/"url":"([^"]+)"/, SLOW))[1], key);
  await client.ready();
  return client;
}

/** Takes a lock, and gives the way to let go of it. */
async function hold(statement) {
  const session = database.session();
  await session.query(`BEGIN; ${statement}`);
  return () => Promise.allSettled([session.query('ROLLBACK')]).then(() => session.release());
}

const untilWaiting = (count, what) =>
  eventually(
    async () =>
      expect(
        await database.query(`SELECT FROM pg_locks WHERE NOT granted AND ${what}`),
      ).toHaveLength(count),
    SLOW,
  );

const untilStopping = (client) =>
  eventually(async () =>
    expect(await client.call('GET', '/readyz')).toMatchObject({
      status: 503,
      body: { status: 'stopping' },
    }),
  );

test('copies that start together on an empty database come up, though it crashes under them', async () => {
  const release = await hold(`SELECT pg_advisory_xact_lock(${LOCKS.migration}, 0)`);
  const copies = [serve('projector'), serve('webhooks')];
  await untilWaiting(2, `classid = ${LOCKS.migration}`);

  await postgres.crash();
  await release();
  await postgres.resume();

  await Promise.all(copies.map((copy) => ready(copy)));
  expect(await database.query('SELECT FROM workspaces')).toHaveLength(1);
});

test('a service that is older than the database refuses to start', async () => {
  await database.query(`INSERT INTO mailtrail_migrations (timestamp, name) VALUES (1, 'Future1')`);

  const { status, stderr } = await runMailtrail(['serve', 'ingest', '--port', '0'], { env });

  await database.query(`DELETE FROM mailtrail_migrations WHERE name = 'Future1'`);
  expect(status).toBe(1);
  expect(stderr).toMatch(/Future1, from a later Mailtrail; upgrade this one/);
});

test('on SIGTERM the API turns unready, serves through its delay, and finishes an upload', async () => {
  const key = (await runMailtrail(['keys', 'create'], { env })).stdout.trim();
  const child = serve('api', { MAILTRAIL_SHUTDOWN_DELAY: '3s' });
  const api = await ready(child, key);
  // The client would keep its connection for ever, and must not keep the server with it.
  const upload = request(`${api.url}/v1/ingest`, {
    method: 'POST',
    agent: new Agent({ keepAlive: true }),
    headers: { authorization: `Bearer ${key}`, expect: '100-continue' },
  });
  await once(upload, 'continue');

  const exited = child.stop();
  await untilStopping(api);
  await api.get('/v1/workspace');
  await eventually(() => expect(fetch(api.url)).rejects.toThrow());
  const [response] = await once(upload.end(LINES), 'response');

  expect(response.resume().statusCode).toBe(202);
  expect(await exited).toBe(0);
});

test('on SIGTERM a consumer turns unready, commits the batch in hand, and leaves its group', async () => {
  const release = await hold('LOCK TABLE correlation_state IN EXCLUSIVE MODE');
  await kafka.kcat(['-P', '-t', TOPICS.raw, '-k', 'mx'], LINES);
  const child = serve('ingest');
  const client = await ready(child);
  await untilWaiting(1, `pid IN (SELECT pid FROM pg_locks WHERE classid = ${LOCKS.correlation})`);

  const exited = child.stop();
  await untilStopping(client);
  await release();

  expect(await exited).toBe(0);
  const stream = await KafkaStream.open(
    loadKafkaOptions(loadSettings(env)),
    database,
    recordingLogger(),
  );
  const [{ next, end }] = await stream
    .positions(GROUPS.ingest, TOPICS.raw)
    .finally(() => stream.close());
  expect([next, end]).toEqual([5, 5]);
  await eventually(() => expect(kafka.log()).toMatch(/mailtrail-ingest\] Member \S+ has left/));
});

test('with PostgreSQL and Kafka down, SIGTERM still ends every service with 0, started or not', async () => {
  const all = startMailtrail(['up', '--port', '0'], { ...env, MAILTRAIL_API_KEY: 'k'.repeat(16) });
  children.push(all);
  await new ApiClient((await all.prints(/running at (\S+)/, SLOW))[1], '').ready();
  await postgres.crash();
  await kafka.kcat(['-P', '-t', TOPICS.raw, '-k', 'mx'], LINES);
  await all.prints(/waiting: PostgreSQL.*mailtrail-ingest/);
  await kafka.crash();
  const starting = serve('projector');
  await starting.prints(/waiting for it/, SLOW);

  expect(await Promise.all([all.stop(), starting.stop()])).toEqual([0, 0]);
});
