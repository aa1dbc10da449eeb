import { once } from 'node:events';
import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import { freePort } from '@mailtrail/database';
import { newId, OutageError, TOPICS } from '@mailtrail/events';
import { SuppressionEditor, SuppressionList } from '@mailtrail/suppressions';
import { eventually, refuseRows } from '@mailtrail/testing';
import { Workspaces } from '@mailtrail/workspaces';
import { startStack } from '../support/stack';
import { SUPPRESSIONS } from '../support/suppressions';

let stack, port, tenant;
beforeAll(async () => {
  port = await freePort();
  stack = await startStack({ MAILTRAIL_POLICY_PORT: String(port) });
});
afterAll(() => stack.stop());
beforeEach(async () => {
  tenant = await stack.tenant();
  await tenant.api.ok(
    'POST',
    `${SUPPRESSIONS}/import`,
    `${GONE},bounce\n${LEFT},unsubscribe\n@example.net`,
  );
});
afterEach(() => jest.restoreAllMocks());

const GONE = 'gone@example.com';
const LEFT = 'left@example.com';
const DUNNO = 'action=DUNNO';
const refusal = (reason) => `action=550 5.7.1 Blocked by Mailtrail suppression policy (${reason})`;

let counter = 0;
const newInstance = () => `3a1f.6a296d60.1e240.${(counter++).toString(16)}`;

function request(recipient, attributes = {}) {
  const all = {
    request: 'smtpd_access_policy',
    protocol_state: 'RCPT',
    instance: newInstance(),
    policy_context: tenant.id,
    sender: 'bounce+ann=example.com@shop.example',
    recipient,
    ...attributes,
  };
  return `${Object.entries(all)
    .map(([name, value]) => `${name}=${value}\n`)
    .join('')}\n`;
}

/** Sends requests over one connection, and gives the answers. */
async function ask(...requests) {
  const answers = await text(connect(port, '127.0.0.1').end(requests.join('')));
  return answers.split('\n\n').slice(0, -1);
}

async function messages() {
  await tenant.api.settled();
  return tenant.api.all('/v1/email/messages');
}

test('a suppressed address or domain is refused, and any other is left to Postfix', async () => {
  const answers = await ask(
    ...['Gone@Example.com', 'ann@example.com', 'ann@example.net', ''].map((to) => request(to)),
  );

  expect(answers).toEqual([refusal('hard_bounce'), DUNNO, refusal('manual'), DUNNO]);
});

test("one message's refusals are one email, with one rejection each however often Postfix asks", async () => {
  const same = { instance: newInstance(), queue_id: 'A1B2C3D4E5' };

  await ask(
    request(GONE, same),
    request('ann@example.net', same),
    request('ann@example.com', same),
  );
  await ask(request(GONE, same));

  const [message, ...others] = await messages();
  const events = await tenant.api.all(
    `/v1/email/messages/${message.id}/events?type=email.rejected`,
  );
  expect(others).toEqual([]);
  expect(message).toMatchObject({
    status: 'rejected',
    rejected_count: 2,
    from: { email: 'bounce+ann=example.com@shop.example' },
    created_at: '2026-06-10T13:57:52.123Z',
  });
  expect(events).toMatchObject(Array(2).fill({ rejection_reason: 'recipient_suppressed' }));
});

test.each([
  [newInstance(), newInstance()],
  ['one', 'two'],
  ['', ''],
])('two messages to one address are two rejections (%j, %j)', async (...instances) => {
  await ask(...instances.map((instance) => request(GONE, { instance })));

  expect(await messages()).toMatchObject(Array(2).fill({ rejected_count: 1 }));
});

test('policy_context chooses the list and the category: by default the first workspace, and transactional', async () => {
  const { id } = await Workspaces.on(stack.database).ensureDefault();
  await new SuppressionEditor(stack.database, new SuppressionList(stack.database)).add(id, {
    email: 'first@example.com',
    reason: 'manual',
  });

  const answers = await ask(
    request(LEFT),
    request(LEFT, { policy_context: `${tenant.id}:marketing` }),
    request(LEFT, { policy_context: 'marketing' }),
    request('first@example.com', { policy_context: '' }),
  );

  expect(answers).toEqual([DUNNO, refusal('unsubscribe'), DUNNO, refusal('manual')]);
});

test("a subaccount's record refuses only the mail whose context names that subaccount", async () => {
  await tenant.api.ok('POST', '/v1/email/suppressions', {
    email: 'cy@example.com',
    subaccount_id: 'acme',
  });

  const answers = await ask(
    ...['', ':subaccount=globex', ':subaccount=acme'].map((part) =>
      request('cy@example.com', { policy_context: tenant.id + part }),
    ),
  );

  expect(answers).toEqual([DUNNO, DUNNO, refusal('manual')]);
});

test('a mistake in the set-up lets mail through, with a warning', async () => {
  const answers = await ask(
    request(GONE, { policy_context: 'marketting' }),
    request(GONE, { policy_context: newId('ws') }),
    request(GONE, { protocol_state: 'DATA' }),
    request(GONE),
  );

  expect(answers).toEqual([DUNNO, DUNNO, DUNNO, refusal('hard_bounce')]);
  expect(stack.logger.lines).toContainEqual(expect.stringMatching(/unchecked: .*"marketting"/));
  expect(await tenant.api.get('/metrics')).toContain(
    'mailtrail_policy_requests_total{outcome="unchecked"} 3',
  );
});

test('while the database hangs mail goes through, few wait for it, and none shows as rejected', async () => {
  await stack.database.transaction(async (sql) => {
    await sql.query('LOCK suppressions');
    const started = Date.now();

    expect(await ask(...Array(30).fill(request(GONE)))).toEqual(Array(30).fill(DUNNO));
    expect(Date.now() - started).toBeLessThan(10_000);
  });

  await eventually(async () => expect(await ask(request(GONE))).toEqual([refusal('hard_bounce')]));
  expect(await messages()).toHaveLength(1);
});

test('while the database is down mail goes through', async () => {
  jest
    .spyOn(stack.database, 'query')
    .mockRejectedValue(new OutageError('PostgreSQL', new Error('refused')));
  expect(await ask(request(GONE))).toEqual([DUNNO]);

  jest.restoreAllMocks();
  await eventually(async () => expect(await ask(request(GONE))).toEqual([refusal('hard_bounce')]));
});

test.each([
  ['down', () => Promise.reject(new OutageError('Kafka', new Error('refused')))],
  ['slow', (recovery) => recovery],
])(
  'while the stream is %s, recipients are still refused, and each refusal keeps its event',
  async (_, trouble) => {
    let recover;
    const recovery = new Promise((resolve) => (recover = resolve));
    const publish = stack.stream.publish.bind(stack.stream);
    jest.spyOn(stack.stream, 'publish').mockImplementation(async (topic, records) => {
      if (topic === TOPICS.observations) await trouble(recovery);
      await publish(topic, records);
    });

    const answers = await ask(request(GONE), request(GONE), request(GONE));
    jest.restoreAllMocks();
    recover();

    expect(answers).toEqual(Array(3).fill(refusal('hard_bounce')));
    await eventually(async () => expect(await messages()).toHaveLength(3));
  },
);

test('once no event can be stored mail goes through, and the refusal in hand keeps its event', async () => {
  const allow = await refuseRows(
    stack.database,
    'INSERT ON observation_outbox',
    'true',
    'disk_full',
  );
  jest.spyOn(stack.stream, 'publish').mockRejectedValue(new OutageError('Kafka', 'it is down'));

  const answers = await ask(request(GONE), request(GONE));
  jest.restoreAllMocks();
  await allow();

  expect(answers).toEqual([refusal('hard_bounce'), DUNNO]);
  await eventually(async () => expect(await messages()).toHaveLength(1));
});

test.each([
  ['another protocol', 'GET / HTTP/1.1\r\nHost: localhost\r\n\r\n', /does not speak/],
  ['an endless request', `sender=${'a'.repeat(70_000)}`, /larger than 64 KB/],
])('%s loses its connection, and the next client is served', async (_, bytes, cause) => {
  const socket = connect(port, '127.0.0.1')
    .on('error', () => undefined)
    .resume();
  socket.write(bytes);
  await new Promise((closed) => socket.on('close', closed));

  expect(stack.logger.lines.at(-1)).toMatch(cause);
  expect(await ask(request(GONE))).toEqual([refusal('hard_bounce')]);
});

test('an idle connection does not hold up a stop', async () => {
  const socket = connect(port, '127.0.0.1');
  socket.write(request('ann@example.com'));
  await once(socket, 'data');

  const [[hadError]] = await Promise.all([once(socket, 'close'), stack.running.stop()]);

  expect(hadError).toBe(false);
});
