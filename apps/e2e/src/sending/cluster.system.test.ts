// Two senders on Kafka, and the other services in a process that has none.
import { LOCKS } from '@mailtrail/database';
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

test('a frozen sender whose lock is cut keeps its mail from the others', async () => {
  const { database } = cluster.postgres;
  const [held, passing] = [someone(), someone()];
  const answer = relay.withholdAnswer(held);
  senders[1].child.process.kill('SIGSTOP');
  const id = await send(api, { to: [held] });
  await relay.mailTo(held);

  senders[0].child.process.kill('SIGSTOP');
  await database.query(
    `SELECT pg_terminate_backend(pid, 5000) FROM pg_locks WHERE locktype = 'advisory' AND classid = $1`,
    [LOCKS.claimant],
  );
  // A sender looks for dead claims before it takes its first job.
  const [newcomer] = await cluster.serve('sender');
  await send(api, { to: [passing] });
  await relay.mailTo(passing);
  for (const { child } of senders) child.process.kill('SIGCONT');
  answer();

  await reaches(api, id, 'delivered');
  await newcomer.child.stop();
  expect(relay.mailsTo(held)).toHaveLength(1);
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
