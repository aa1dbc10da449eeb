// Services on real Kafka, watched by a real Prometheus with the rules and queries that are shipped.
import fs from 'node:fs';
import path from 'node:path';
import { freePort } from '@mailtrail/database';
import { GROUPS, TOPICS } from '@mailtrail/events';
import {
  ApiClient,
  Child,
  eventually,
  KAFKA_START_LIMIT,
  removeFolder,
  ROOT,
  runMailtrail,
  sent,
  startDatabase,
  startMailtrail,
  submitted,
  temporaryFolder,
  TestKafka,
} from '@mailtrail/testing';
// eslint-disable-next-line no-restricted-imports -- As a shipper, which dates its own records.
import { Kafka, logLevel, Partitioners } from 'kafkajs';
import { dashboardQueries } from '../support/deploy-files';

const RULES = path.join(ROOT, 'deploy/prometheus');
const folder = temporaryFolder();
const services = {};
let kafka, postgres, env, api, prometheus;

async function serve(name) {
  const child = startMailtrail(['serve', name, '--port', '0'], env);
  services[name] = { child };
  const [, url] = await child.prints(/"url":"([^"]+)"/);
  services[name].client = new ApiClient(url, '');
  await services[name].client.ready();
}

/** It scrapes only the API, which is all that is left to ask when a consumer is frozen. */
async function startPrometheus() {
  const config = path.join(folder, 'prometheus.yml');
  const target = { targets: [new URL(api.url).host], labels: { service: 'api' } };
  fs.writeFileSync(
    config,
    JSON.stringify({
      global: { scrape_interval: '1s', evaluation_interval: '1s' },
      rule_files: [path.join(RULES, 'alerts.yml')],
      scrape_configs: [{ job_name: 'mailtrail', static_configs: [target] }],
    }),
  );
  const address = `127.0.0.1:${await freePort()}`;
  const child = new Child('prometheus', [
    `--config.file=${config}`,
    `--storage.tsdb.path=${folder}/data`,
    `--web.listen-address=${address}`,
  ]);
  prometheus = { child, client: new ApiClient(`http://${address}`, '') };
}

const query = async (text) =>
  (await prometheus.client.get(`/api/v1/query?query=${encodeURIComponent(text)}`)).data.result;
const firing = async () => (await query('ALERTS{alertstate="firing"}')).map(({ metric }) => metric);

async function ship(lines, timestamp) {
  const producer = new Kafka({ brokers: [kafka.address], logLevel: logLevel.NOTHING }).producer({
    createPartitioner: Partitioners.DefaultPartitioner,
  });
  await producer.connect();
  const message = { key: 'mx', value: lines.join('\n'), timestamp: String(timestamp) };
  await producer.send({ topic: `test.${TOPICS.raw}`, messages: [message] });
  await producer.disconnect();
}

beforeAll(async () => {
  [kafka, postgres] = await Promise.all([TestKafka.start(), startDatabase()]);
  env = {
    MAILTRAIL_DATABASE_URL: postgres.url,
    MAILTRAIL_KAFKA_BROKERS: kafka.address,
    MAILTRAIL_KAFKA_PARTITIONS: '2',
    MAILTRAIL_TOPIC_PREFIX: 'test.',
    MAILTRAIL_SECRET_KEY: 'a secret key that is only for this test',
    MAILTRAIL_STUCK_AFTER: '1s',
  };
  const [key] = await Promise.all([
    runMailtrail(['keys', 'create', '--scopes', 'operator'], { env }),
    serve('api'),
    serve('ingest'),
  ]);
  api = new ApiClient(services.api.client.url, key.stdout.trim());
}, KAFKA_START_LIMIT);

afterAll(async () => {
  const running = [...Object.values(services), prometheus];
  await Promise.all(running.map((each) => each?.child.stop('SIGKILL')));
  await Promise.all([kafka?.stop(), postgres?.stop()]);
  removeFolder(folder);
});

test('a stuck consumer turns /readyz red, and the lag alert fires for it until it moves again', async () => {
  const { child, client } = services.ingest;

  await postgres.database.transaction(async (sql) => {
    await sql.query('SET LOCAL idle_in_transaction_session_timeout = 0; LOCK line_counts');
    await ship([sent('ABCDEF', 'ann@example.com')], Date.now() - 600_000);
    await startPrometheus();

    await eventually(async () =>
      expect(await client.call('GET', '/readyz')).toMatchObject({
        status: 503,
        body: { checks: { [GROUPS.ingest]: expect.stringMatching(/has been running for/) } },
      }),
    );
    expect(await client.get('/metrics')).toContain(`mailtrail_ready{check="${GROUPS.ingest}"} 0`);
    child.process.kill('SIGSTOP');
    await eventually(async () =>
      expect(await firing()).toMatchObject([
        { alertname: 'MailtrailConsumerLag', group: GROUPS.ingest, topic: TOPICS.raw },
      ]),
    ).finally(() => child.process.kill('SIGCONT'));
  });

  await client.ready();
  await eventually(async () => expect(await firing()).toEqual([]));
}, 150_000);

test('a group that has never run has its lag reported, and a service reports its own', async () => {
  const { data } = await api.get('/v1/operator/lag');

  const waiting = data.filter(({ lag_records }) => lag_records > 0);
  expect(waiting).toMatchObject([{ group: GROUPS.projector, next_offset: 0 }]);
  expect(waiting[0].lag_seconds).toBeGreaterThan(0);
  const own = (await services.ingest.client.get('/metrics')).matchAll(
    /lag_seconds\{group="(.*?)"/g,
  );
  expect(new Set([...own].map(([, group]) => group))).toEqual(
    new Set([GROUPS.ingest, GROUPS.deadLetters]),
  );
});

test('a dead letter is replayed on Kafka once its cause is gone, as of its first time', async () => {
  const [{ id }] = await postgres.database.query(
    'UPDATE workspaces SET is_default = false RETURNING id',
  );
  await ship([...submitted('FEDCBA'), sent('FEDCBA', 'bo@example.com')], Date.UTC(2023, 6));
  await eventually(async () =>
    expect(await api.all('/v1/operator/dead-letters')).toMatchObject([{ topic: TOPICS.raw }]),
  );

  await postgres.database.query('UPDATE workspaces SET is_default = true WHERE id = $1', [id]);
  await runMailtrail(['dead-letters', 'replay', '--all'], { env });

  await eventually(async () =>
    expect(await kafka.kcat(['-C', '-t', `test.${TOPICS.observations}`, '-e', '-q'])).toMatch(
      /"occurred_at":"2023-06-10.*bo@example.com/,
    ),
  );
});

test('Prometheus takes every query of the dashboard', async () => {
  const queries = dashboardQueries();

  const results = await Promise.all(queries.map(query));

  expect(results[queries.indexOf('max(mailtrail_consumer_lag_seconds)')]).toHaveLength(1);
});

test.each([
  ['check config', [path.join(RULES, 'prometheus.yml')]],
  ['test rules', [path.join(RULES, 'alerts.test.yml')]],
  ['check metrics', []],
])('promtool %s passes', async (command, files) => {
  const promtool = new Child('promtool', [...command.split(' '), ...files]);
  promtool.process.stdin.end(await services.ingest.client.get('/metrics'));

  expect([await promtool.exited, promtool.stderr]).toEqual([0, '']);
});
