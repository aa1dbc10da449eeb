// A bug of ours halts its consumer and costs no record.
import { ErasureFilter } from '@mailtrail/erasures';
import { GROUPS, TOPICS } from '@mailtrail/events';
import { FAILING_CLICKS, NULL_IN_EVERY_ROW, WRONG_STATEMENT } from '@mailtrail/history/testing';
import { jsonRecord } from '@mailtrail/stream';
import {
  bounced,
  eventually,
  handedToFilter,
  observer,
  refuseRows,
  reinjected,
  removed,
  sent,
  submitted,
} from '@mailtrail/testing';
import { startStack } from '../support/stack';

const MESSAGES = '/v1/email/messages';
const LETTERS = '/v1/operator/dead-letters';

let stack, tenant, api;
beforeAll(async () => {
  stack = await startStack();
});
beforeEach(async () => {
  tenant = await stack.tenant();
  ({ api } = tenant);
  await stack.database.query('DELETE FROM dead_letters');
});
afterEach(() => jest.restoreAllMocks());
afterAll(() => stack.stop());

const publish = (...observations) =>
  stack.stream.publish(
    TOPICS.observations,
    observations.map((each) => jsonRecord(each.email_id, each)),
  );
const many = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const delivery = (facts) => observer(tenant.id, facts)('email.delivered');
const lettersSoFar = async () => (await stack.stream.positions('', TOPICS.deadLetters))[0].end;
const positionOf = async (group, topic) => (await stack.stream.positions(group, topic))[0].next;
const letters = (count, query = '') =>
  eventually(async () => expect(await api.all(LETTERS + query)).toHaveLength(count));

async function expectHalt(group, reason) {
  await eventually(async () => {
    const { status, body } = await api.call('GET', '/readyz');
    expect([status, body.checks]).toMatchObject([
      503,
      { database: 'ok', [group]: expect.stringMatching(reason) },
    ]);
  });
  expect(await api.get('/metrics')).toContain(`mailtrail_consumer_halted{group="${group}"} 1`);
}

async function expectRecovery() {
  await api.settled();
  await api.ready();
  expect(await api.get('/metrics')).not.toMatch(/^mailtrail_consumer_halted.* 1$/m);
}

const inSchema = ({ plant, remove }) => ({
  plant: () => stack.database.query(plant),
  remove: () => stack.database.query(remove),
});
const inHandler = {
  plant: () =>
    jest.spyOn(ErasureFilter.prototype, 'apply').mockImplementation((batch) => batch.nothing()),
  remove: () => jest.restoreAllMocks(),
};

test.each([
  ['a TypeError in a handler', inHandler, /TypeError: batch.nothing is not a function/],
  ['a wrong statement', inSchema(WRONG_STATEMENT), /StatementError: .*"occurred_at"/],
  ['a NULL in every row', inSchema(NULL_IN_EVERY_ROW), /DataError: null value in column/],
])('%s halts its consumer, sets nothing aside, and loses nothing', async (_, bug, reason) => {
  const state = async () => [
    await lettersSoFar(),
    await positionOf(GROUPS.projector, TOPICS.observations),
  ];
  const before = await state();
  await bug.plant();

  await publish(delivery());
  await expectHalt(GROUPS.projector, reason);
  await api.ok(
    'POST',
    '/v1/ingest',
    [...submitted('ABCDEF'), sent('ABCDEF', 'bo@example.com')].join('\n'),
  );
  await publish(...many(300, () => delivery()));
  await expectHalt(GROUPS.projector, reason);
  expect(await state()).toEqual(before);

  await bug.remove();
  await expectRecovery();
  expect((await api.all(MESSAGES)).map(({ status }) => status)).toEqual(
    many(302, () => 'delivered'),
  );
  expect(await lettersSoFar()).toBe(before[0]);
});

test('events that a handler has no use for do not hide its bug', async () => {
  const before = await lettersSoFar();
  const bounce = observer(tenant.id)('email.bounced', { detail: { bounce_type: 'hard' } });
  await stack.database.query('ALTER TABLE suppression_causes RENAME event_id TO cause_id');

  await publish(bounce, ...many(300, () => delivery()));
  await expectHalt(GROUPS.suppression, /StatementError/);

  await stack.database.query('ALTER TABLE suppression_causes RENAME cause_id TO event_id');
  await expectRecovery();
  expect(await api.all('/v1/email/suppressions')).toMatchObject([{ email: 'ann@example.com' }]);
  expect(await lettersSoFar()).toBe(before);
});

test('a bug that hits some lines of a log leaves its timelines whole, once it is gone', async () => {
  const before = await lettersSoFar();
  const lines = many(20, (index) => `ABC${100 + index}`).flatMap((id) => [
    ...submitted(id),
    sent(id, 'ann@example.com'),
    removed(id),
  ]);
  const records = (workspace) =>
    lines.map((line) => ({
      headers: { 'mailtrail-workspace': workspace },
      value: Buffer.from(line),
    }));
  const summary = async (client) =>
    (await client.all(MESSAGES)).map(({ status, from, created_at }) => [status, from, created_at]);
  const untouched = await stack.tenant();
  await stack.stream.publish(TOPICS.raw, records(untouched.id));
  await api.settled();

  const realPublish = stack.stream.publish.bind(stack.stream);
  jest.spyOn(stack.stream, 'publish').mockImplementation((topic, given) => {
    if (given.some(({ value }) => value.includes('email.delivered'))) throw new TypeError('a bug');
    return realPublish(topic, given);
  });
  await stack.stream.publish(TOPICS.raw, records(tenant.id));
  await expectHalt(GROUPS.ingest, /TypeError: a bug/);

  jest.restoreAllMocks();
  await expectRecovery();
  expect(await summary(api)).toEqual(await summary(untouched.api));
  expect(await summary(api)).toHaveLength(20);
  expect(await lettersSoFar()).toBe(before);
});

describe('when ingest cannot save what it knows of some queue ids', () => {
  const ids = many(10, (index) => `ABC${100 + index}`);
  const publishPieces = (...pieces) =>
    stack.stream.publish(
      TOPICS.raw,
      pieces.map((lines) => ({
        headers: { 'mailtrail-workspace': tenant.id },
        value: Buffer.from(lines.join('\n')),
      })),
    );
  const refuseBadIds = () =>
    refuseRows(
      stack.database,
      'INSERT ON correlation_state',
      `NEW.key LIKE '%BAD%'`,
      'raise_exception',
    );
  const statuses = async () => (await api.all(MESSAGES)).map(({ status }) => status);

  test('no later line is read before them, which would take a filter for the recipient', async () => {
    const allow = await refuseBadIds();
    await publishPieces(
      [
        ...ids.flatMap((id) => [...submitted(id), ...reinjected(`F${id}`, id)]),
        ...submitted('BAD111'),
      ],
      ids.flatMap((id) => [
        handedToFilter(id, 'ann@example.com', `F${id}`, { at: 2, delay: 1.2 }),
        removed(id, { at: 2 }),
      ]),
      [
        ...ids.map((id) => bounced(`F${id}`, 'ann@example.com', { at: 5, delay: 4 })),
        ...submitted('BAD222'),
      ],
    );
    await expectHalt(GROUPS.ingest, /StatementError/);

    await allow();
    await expectRecovery();
    expect(await statuses()).toEqual(ids.map(() => 'bounced'));
    expect(await api.all(LETTERS)).toEqual([]);
  });

  test('an event in another format does not get a log set aside', async () => {
    const allow = await refuseBadIds();
    const event = {
      type: 'email.opened',
      timestamp: '2026-06-10T14:30:00Z',
      recipient: 'bo@example.com',
      message: { id: 'm1' },
    };
    await publishPieces(
      [...submitted('BAD111'), sent('BAD111', 'ann@example.com')],
      [JSON.stringify(event)],
    );
    await expectHalt(GROUPS.ingest, /StatementError/);

    await allow();
    await expectRecovery();
    expect(await statuses()).toHaveLength(2);
    expect(await api.all(LETTERS)).toEqual([]);
  });

  test('one such record is set aside, and the lines behind it are counted once', async () => {
    const linesUsed = async () =>
      Number(/^mailtrail_lines_total\{outcome="used"\} (\d+)/m.exec(await api.get('/metrics'))[1]);
    const before = await linesUsed();
    const allow = await refuseBadIds();

    await publishPieces(submitted('BAD111'), ...ids.map((id) => [sent(id, 'ann@example.com')]));

    await expectRecovery();
    await allow();
    await letters(1);
    expect(await statuses()).toEqual(ids.map(() => 'delivered'));
    expect(await linesUsed()).toBe(before + ids.length);
  });
});

test('a wrong statement behind a route is a 500, and no outage', async () => {
  await stack.database.query('ALTER TABLE sources RENAME name TO title');
  const { status } = await api.call('POST', '/v1/sources', { format: 'maillog' });
  await stack.database.query('ALTER TABLE sources RENAME title TO name');

  expect(status).toBe(500);
});

test('any number of records that PostgreSQL cannot store are set aside with no halt', async () => {
  const faults = [
    { subject: 'a NUL \0' },
    { metadata: { half: '\ud800' } },
    { accepted_at: '0000-06-01T00:00:00.000Z' },
  ];

  await publish(...many(150, (index) => delivery(faults[index % 3])));

  await expectRecovery();
  await letters(150);
});

describe('with records that always fail', () => {
  const click = () => observer(tenant.id)('email.clicked');
  beforeAll(() => stack.database.query(FAILING_CLICKS.plant));
  afterAll(() => stack.database.query(FAILING_CLICKS.remove));

  test('one on a quiet topic gives way to the next record, and so does its replay', async () => {
    await publish(click());
    await expectHalt(GROUPS.projector, /no clicks/);

    await publish(delivery());
    await expectRecovery();
    expect(await api.all(MESSAGES)).toHaveLength(1);
    await letters(1, '?reason=no+clicks');

    await api.ok('POST', `${LETTERS}/replay`, {});
    await letters(2, '?reason=no+clicks');
    await expectRecovery();
  });
});
