// The built services on Kafka, where a halt must also outlast a restart and see other partitions.
import { GROUPS, TOPICS } from '@mailtrail/events';
import { FAILING_CLICKS, NULL_IN_EVERY_ROW, WRONG_STATEMENT } from '@mailtrail/history/testing';
import { eventually, KAFKA_START_LIMIT, observer } from '@mailtrail/testing';
import { Cluster } from '../support/cluster';

const SUBJECT = 'hush';

let cluster, api, projector, workspaceId;
beforeAll(async () => {
  cluster = await Cluster.start();
  [{ api }, projector] = await cluster.serve('api', 'projector');
  workspaceId = (await api.get('/v1/workspace')).id;
}, KAFKA_START_LIMIT);
afterAll(() => cluster?.stop());

const sql = (statement) => cluster.postgres.database.query(statement);
const publish = (type, count, ...flags) => {
  const observations = Array.from({ length: count }, () =>
    observer(workspaceId, { subject: SUBJECT })(type),
  );
  return cluster.kafka.kcat(
    ['-P', '-t', TOPICS.observations, '-K', '\t', ...flags],
    observations.map((each) => `${each.email_id}\t${JSON.stringify(each)}\n`).join(''),
  );
};
const sumOf = async (topic, field) =>
  (await api.get('/v1/operator/lag')).data
    .filter((lag) => lag.topic === topic)
    .reduce((sum, lag) => sum + lag[field], 0);
const state = async () => ({
  waiting: await sumOf(TOPICS.observations, 'lag_records'),
  letters: await sumOf(TOPICS.deadLetters, 'end_offset'),
  stored: (await api.all('/v1/email/messages')).length,
});
const expectHalt = (reason) =>
  eventually(async () => {
    const { status, body } = await projector.api.call('GET', '/readyz');
    expect([status, body.checks[GROUPS.projector]]).toEqual([503, expect.stringMatching(reason)]);
  });
const expectState = (expected) => eventually(async () => expect(await state()).toEqual(expected));

test('a wrong statement halts the projector, which says where, and carries on by itself', async () => {
  await sql(WRONG_STATEMENT.plant);
  await publish('email.delivered', 300);

  await expectHalt(/StatementError: .*"occurred_at"/);
  expect(await state()).toMatchObject({ waiting: 300, letters: 0 });
  const line = JSON.parse(projector.child.stderr.split('\n').find((l) => l.includes('halted')));
  expect(line).toMatchObject({ level: 'error', err: { stack: expect.stringContaining('.js:') } });

  await sql(WRONG_STATEMENT.remove);
  await expectState({ waiting: 0, letters: 0, stored: 300 });
  await projector.api.ready();
});

test('a halted projector stops at once, and the next one finds every record', async () => {
  await sql(NULL_IN_EVERY_ROW.plant);
  await publish('email.delivered', 200);
  await expectHalt(/DataError: null value/);

  expect(await projector.child.stop('SIGTERM')).toBe(0);
  expect(projector.child.stderr).not.toContain(SUBJECT);
  expect(await state()).toEqual({ waiting: 200, letters: 0, stored: 300 });

  await sql(NULL_IN_EVERY_ROW.remove);
  projector = await cluster.run('serve', 'projector');
  await expectState({ waiting: 0, letters: 0, stored: 500 });
});

test('a poison record alone in its partition gives way to a record in another', async () => {
  await sql(FAILING_CLICKS.plant);
  await publish('email.clicked', 1, '-p', '0');
  await expectHalt(/no clicks/);

  await publish('email.delivered', 1, '-p', '1');

  await expectState({ waiting: 0, letters: 1, stored: 501 });
  await projector.api.ready();
});

test('an operator can have the records set aside, and later ones halt again', async () => {
  await publish('email.clicked', 3);
  await expectHalt(/no clicks/);

  await projector.child.stop();
  cluster.env.MAILTRAIL_SET_ASIDE_UNTIL = new Date().toISOString();
  projector = await cluster.run('serve', 'projector');
  await expectState({ waiting: 0, letters: 4, stored: 501 });

  await publish('email.clicked', 2);
  await expectHalt(/no clicks/);
  expect(await state()).toMatchObject({ waiting: 2, letters: 4 });
});
