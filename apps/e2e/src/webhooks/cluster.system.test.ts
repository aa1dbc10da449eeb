// Three copies of the service on Kafka and Redis: two alone, and one in a process with every other service.
import { TOPICS } from '@mailtrail/events';
import { eventually, KAFKA_START_LIMIT, TestRedis } from '@mailtrail/testing';
import { Cluster } from '../support/cluster';
import {
  ALLOW_LOOPBACK,
  deliveries,
  metric,
  Receivers,
  recordedAttempts,
} from '../support/receivers';

const receivers = new Receivers();
let cluster, redis, api, workspaceId, copies;

beforeAll(async () => {
  [cluster, redis] = await Promise.all([Cluster.start(), TestRedis.start()]);
  Object.assign(cluster.env, ALLOW_LOOPBACK, {
    MAILTRAIL_REDIS_URL: redis.url,
    // The lease is then 90 seconds, so no test can pass by waiting for it.
    MAILTRAIL_WEBHOOK_TIMEOUT: '60s',
  });
  ({ api } = await cluster.run('up'));
  workspaceId = (await api.get('/v1/workspace')).id;
  copies = await cluster.serve('webhooks', 'webhooks');
  for (const { child } of copies) await child.prints(/sharing rate limits/);
}, KAFKA_START_LIMIT);
afterEach(() => receivers.stop());
afterAll(async () => {
  await cluster?.stop();
  await redis?.stop();
});

function deliver(count) {
  const lines = deliveries(workspaceId, count).map(
    (each) => `${each.email_id}\t${JSON.stringify(each)}`,
  );
  return cluster.kafka.kcat(['-P', '-t', TOPICS.observations, '-K', '\t'], lines.join('\n'));
}

test('a rate limit holds across copies, which send nothing twice', async () => {
  const receiver = await receivers.add(api, undefined, { rate_limit: 20 });

  await deliver(140);
  const attempts = await recordedAttempts(api, receiver, 140);

  // Seven windows of a second; three copies that each counted alone would need three.
  const times = attempts.map(({ attempted_at }) => Date.parse(attempted_at));
  expect(times.at(-1) - times[0]).toBeGreaterThan(5000);
  expect(receiver.events()).toHaveLength(140);
  const sent = await Promise.all(
    [api, ...copies.map((copy) => copy.api)].map((each) =>
      metric(each, 'attempts_total{outcome="delivered"}'),
    ),
  );
  expect(sent.filter((count) => count > 0).length).toBeGreaterThan(1);
});

test('deliveries go on while Redis hangs or is gone, and it is used again when it is back', async () => {
  const receiver = await receivers.add(api, undefined, { rate_limit: 20 });
  const [{ child, api: client }] = copies;

  redis.freeze();
  await deliver(60);
  await recordedAttempts(api, receiver, 60);
  await redis.stop();
  await deliver(60);
  await recordedAttempts(api, receiver, 120);
  await client.ready();
  await redis.resume();

  await child.prints(/Redis is unavailable[^]*sharing rate limits/);
  expect(child.stderr.match(/Redis is unavailable/g)).toHaveLength(1);
});

test('what killed copies had claimed is sent by the one that is left', async () => {
  const open = [];
  const receiver = await receivers.add(api, (_, response) => void open.push(response));
  await deliver(50);
  await eventually(() => expect(open).toHaveLength(3 * 2));

  await Promise.all(copies.map(({ child }) => child.stop('SIGKILL')));
  receiver.respond = () => 204;
  for (const response of open) response.writeHead(204).end();
  await recordedAttempts(api, receiver, 50);

  expect(receiver.events()).toHaveLength(50);
  expect(receiver.requests).toHaveLength(50 + 2 * 2);
});
