// Two senders on Kafka, and the other services in a process that has none.
import { eventually, KAFKA_START_LIMIT, TestRelay } from '@mailtrail/testing';
import { Cluster } from '../support/cluster';
import { reaches, send, someone } from '../support/sending';

const CONNECTIONS = 2;
let cluster, relay, api, senders;

beforeAll(async () => {
  [cluster, relay] = await Promise.all([Cluster.start(), TestRelay.start()]);
  Object.assign(cluster.env, {
    MAILTRAIL_SMTP_URL: relay.url,
    MAILTRAIL_SMTP_CONNECTIONS: String(CONNECTIONS),
    MAILTRAIL_CLAIM_GRACE: '5s',
  });
  [{ api }, , ...senders] = await cluster.serve('api', 'projector', 'sender', 'sender');
}, KAFKA_START_LIMIT);
afterAll(async () => {
  await cluster?.stop();
  await relay?.stop();
});

const fifty = () => Array.from({ length: 50 }, someone);

test('two senders share the queue, send nothing twice, and leave no content behind', async () => {
  const ids = await Promise.all(Array.from({ length: 6 }, () => send(api, { to: fifty() })));

  for (const id of ids) await reaches(api, id, 'delivered');

  expect(relay.received).toHaveLength(300);
  expect(await cluster.postgres.database.query('SELECT FROM queued_sends')).toEqual([]);
});

test('what a killed sender had claimed is sent by the other', async () => {
  const before = relay.received.length;
  let answer;
  const gate = new Promise((resolve) => (answer = resolve));
  relay.beforeAnswer = () => gate;
  const id = await send(api, { to: fifty() });
  await eventually(() => expect(relay.received).toHaveLength(before + 2 * CONNECTIONS));

  await senders[0].child.stop('SIGKILL');
  answer();

  await reaches(api, id, 'delivered');
  expect(relay.received).toHaveLength(before + 50 + CONNECTIONS);
});
