// The five services as separate processes, on real Kafka, fed by kcat and heard by svix.
import { countEvents } from '@mailtrail/history/testing';
import {
  ApiClient,
  eventually,
  exampleLines,
  KAFKA_START_LIMIT,
  runMailtrail,
  sent,
  submitted,
  WebhookReceiver,
} from '@mailtrail/testing';
import { Cluster } from '../support/cluster';
import { outcomesIn, trueHardBounces, trueOutcomes } from '../support/outcomes';

const OUTCOMES = ['email.delivered', 'email.bounced', 'email.rejected'];
const services = {};
let cluster, kafka, postgres, env, api, otherApi, receiver;

const serve = async (name) => (services[name] = await cluster.run('serve', name));
const admin = async (...args) => (await runMailtrail(args, { env })).stdout.trim();
const readiness = (name) => services[name].api.call('GET', '/readyz');

/** One line to a record, keyed by host, as a log shipper sends them. */
const produce = (lines, ...options) =>
  kafka.kcat(
    ['-P', '-t', 'test.mta.raw', '-K', '\t', '-H', 'mailtrail-year=2026', ...options],
    lines.map((line) => `mta1\t${line}\n`).join(''),
  );

const consume = async (topic) =>
  (await kafka.kcat(['-C', '-t', `test.${topic}`, '-e', '-q']))
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));

beforeAll(async () => {
  [cluster, receiver] = await Promise.all([Cluster.start(), WebhookReceiver.start()]);
  ({ kafka, postgres, env } = cluster);
  Object.assign(env, {
    MAILTRAIL_TOPIC_PREFIX: 'test.',
    MAILTRAIL_ALLOW_NETWORKS: '127.0.0.0/8',
    MAILTRAIL_TIMEZONE: 'UTC',
  });
  const workspace = await admin('workspaces', 'create', 'other');
  env.MAILTRAIL_RAW_TOPICS = JSON.stringify([
    { topic: 'other-maillog', workspace, timezone: 'Asia/Tokyo' },
  ]);

  await Promise.all(['ingest', 'projector', 'suppression', 'webhooks', 'api'].map(serve));
  ({ api } = services.api);
  otherApi = new ApiClient(api.url, await admin('keys', 'create', '--workspace', 'other'));
  await receiver.subscribe(api);
}, KAFKA_START_LIMIT);

afterAll(async () => {
  await cluster?.stop();
  await receiver?.stop();
});

test('a log in four codecs, around a kill -9 and then again whole, ends as the truth everywhere', async () => {
  const lines = exampleLines();

  await produce(lines.slice(0, 1000), '-z', 'snappy');
  await eventually(() => expect(receiver.requests.length).toBeGreaterThan(0));
  await produce(lines.slice(1000, 2000), '-z', 'lz4');
  await Promise.all(
    ['ingest', 'projector', 'webhooks'].map(async (name) => {
      await services[name].child.stop('SIGKILL');
      await serve(name);
    }),
  );
  await produce(lines.slice(2000), '-z', 'zstd');
  await produce(lines, '-z', 'gzip');
  await api.settled();

  expect(await outcomesIn(api)).toEqual(trueOutcomes());
  expect((await api.all('/v1/email/suppressions')).map(({ email }) => email).sort()).toEqual(
    trueHardBounces(),
  );
  const count = await countEvents(postgres.database);
  expect(new Set((await consume('email.events')).map(({ id }) => id)).size).toBe(count);
  await eventually(() => expect(receiver.events()).toHaveLength(count + trueHardBounces().length));
  expect(receiver.events(...OUTCOMES)).toHaveLength(trueOutcomes().length);
  expect(
    receiver
      .events('email_suppression.created')
      .map(({ data }) => data.email)
      .sort(),
  ).toEqual(trueHardBounces());
}, 120_000);

test('an address is erased across the services, and a rebuild then corrects nothing', async () => {
  const [address] = trueHardBounces();
  const command = ['erase', address, '--url', api.url];

  expect((await runMailtrail(command, { env: { MAILTRAIL_API_KEY: api.key } })).status).toBe(0);

  expect(await api.all(`/v1/email/messages?to=${address}`)).toEqual([]);
  expect(await api.all(`/v1/email/suppressions?email=${address}`)).toHaveLength(1);
  expect(await admin('rebuild')).toMatch(/checked +[1-9].*(?:\n.* corrected +0){4}/);
});

test('a further raw topic feeds its own workspace, in its own time zone', async () => {
  const lines = [...submitted('ABCDEF'), sent('ABCDEF', 'ann@example.com')];

  await kafka.kcat(['-P', '-t', 'other-maillog', '-k', 'mx'], lines.join('\n'));

  await eventually(async () =>
    expect(await otherApi.all('/v1/email/messages')).toMatchObject([
      { created_at: expect.stringMatching(/-06-10T03:00:00/) },
    ]),
  );
});

test('a bad record goes to dead-letters, and lines scattered over partitions get a warning', async () => {
  await kafka.kcat(['-P', '-t', 'test.email.observations'], 'not JSON\n');
  for (const partition of ['0', '1'])
    await produce([sent('ABCDEF', 'bo@example.com', { host: 'unkeyed' })], '-p', partition);

  await eventually(async () =>
    expect(await consume('dead-letters')).toMatchObject([
      { reason: 'not valid JSON', value: btoa('not JSON') },
    ]),
  );
  await services.ingest.child.prints(/"host":"unkeyed".*several partitions/);
});

test('while the broker is down nothing is acknowledged or ready, and then all carries on', async () => {
  const lines = [...submitted('FEDCBA'), sent('FEDCBA', 'cy@example.com')].join('\n');

  await kafka.crash();
  expect((await api.call('POST', '/v1/ingest', lines)).body.error.type).toBe(
    'service_unavailable_error',
  );
  expect((await readiness('projector')).status).toBe(503);
  expect(await api.all('/v1/email/messages?to=bo@example.com')).toHaveLength(1);
  await kafka.resume();

  await eventually(() => api.ok('POST', '/v1/ingest', lines));
  await eventually(
    () =>
      expect(receiver.events('email.delivered').map(({ data }) => data.recipient)).toContain(
        'cy@example.com',
      ),
    90_000,
  );
  expect(await consume('dead-letters')).toHaveLength(1);
}, 150_000);

test('each service stops cleanly on SIGTERM', async () => {
  expect(await Promise.all(Object.values(services).map(({ child }) => child.stop()))).toEqual([
    0, 0, 0, 0, 0,
  ]);
});
