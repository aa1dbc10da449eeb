import { gzipSync } from 'node:zlib';
import { newId } from '@mailtrail/events';
import { eventSchema, messageSchema, recipientSchema } from '@mailtrail/history';
import { exampleLines, observer } from '@mailtrail/testing';
import { startStack } from '../support/stack';

let stack, tenant, api, order, welcome;
beforeAll(async () => {
  stack = await startStack();
  tenant = await stack.tenant();
  api = tenant.api;
  const seeOrder = observer(tenant.id, {
    accepted_at: '2026-06-01T00:00:00.000Z',
    from: 'Shop@example.com',
    message_id_header: "it's%_@shop.example",
    category: 'transactional',
    queue_ids: ['AAA', 'BBB'],
    tags: [
      { name: 'kind', value: 'order:paid' },
      { name: 'lang', value: 'de' },
    ],
  });
  const seeWelcome = observer(tenant.id, {
    accepted_at: '2026-06-02T00:00:00.000Z',
    tags: [{ name: 'kind', value: 'welcome' }],
  });
  order = { see: seeOrder, id: seeOrder('email.accepted').email_id };
  welcome = { see: seeWelcome, id: seeWelcome('email.accepted').email_id };
  await tenant.observe(
    seeOrder('email.delivered', { recipient: 'Ann@Bücher.example', after: 10 }),
    seeWelcome('email.bounced', {
      recipient: 'bo@example.com',
      detail: { bounce_type: 'soft', bounce_class: 22 },
    }),
  );
});
afterAll(() => stack.stop());

describe('messages', () => {
  test.each([
    ['', ['welcome', 'order']],
    ['created_after=2026-06-02T00:00:00Z', ['welcome']],
    ['created_before=2026-06-02T02:00:00%2B02:00', ['order']],
    ['status=bounced', ['welcome']],
    ['category=marketing', ['welcome']],
    ['tag=kind', ['welcome', 'order']],
    ['tag=kind:order:paid', ['order']],
    ['tag=kind:welcome&tag=lang', []],
    ['to=ANN@xn--bcher-kva.example', ['order']],
    ['from=shop@EXAMPLE.com', ['order']],
    [`message_id_header=${encodeURIComponent("<it's%_@shop.example>")}`, ['order']],
    ['message_id_header=%25', []],
    ['to=%00', []],
    ['queue_id=BBB', ['order']],
  ])('?%s finds %j', async (query, names) => {
    const { data } = await api.get(`/v1/email/messages?${query}`);

    expect(data.map(({ id }) => id)).toEqual(names.map((name) => ({ order, welcome })[name].id));
  });

  test('are shown as the published schemas say', async () => {
    const path = `/v1/email/messages/${order.id}`;

    expect(messageSchema.strict().parse(await api.get(path))).toMatchObject({
      to: [{ email: 'Ann@Bücher.example' }],
      delivered_at: '2026-06-01T00:00:10.000Z',
      total_latency_ms: 10_000,
    });
    expect(
      (await api.all(`${path}/recipients`)).map((item) => recipientSchema.strict().parse(item)),
    ).toMatchObject([{ parent_id: order.id, role: 'to', status: 'delivered' }]);
    const events = await api.all(`/v1/email/messages/${welcome.id}/events?type=email.bounced`);
    expect(events.map((item) => eventSchema.strict().parse(item))).toMatchObject([
      { bounce_class: 22, cause: 'The mailbox is full', sending_ip: null },
    ]);
  });

  test('recipients can be picked by address or status, and events by recipient', async () => {
    const { id, api, observe } = await stack.tenant();
    const see = observer(id);
    await observe(
      see('email.delivered', { recipient: 'Ann@Bücher.example' }),
      see('email.deferred', { recipient: 'bo@example.com' }),
    );
    const path = `/v1/email/messages/${see('email.accepted').email_id}`;
    const [bo, ...others] = await api.all(`${path}/recipients?status=deferred`);

    expect([bo.recipient, others]).toEqual(['bo@example.com', []]);
    expect(await api.all(`${path}/recipients?recipient=ann@xn--bcher-kva.example`)).toMatchObject([
      { status: 'delivered' },
    ]);
    expect((await api.all(`${path}/events?recipient_id=${bo.id}`)).map(({ type }) => type)).toEqual(
      ['email.accepted', 'email.processed', 'email.deferred'],
    );
    expect((await api.call('GET', `${path}/events?recipient_id=bo`)).status).toBe(422);
  });

  test("a timeline's refresh cursor finds a late event that occurred earlier", async () => {
    const path = `/v1/email/messages/${order.id}/events`;
    const { refresh_cursor } = await api.get(path);

    await tenant.observe(
      order.see('email.deferred', { recipient: 'Ann@Bücher.example', after: 10 }),
    );

    expect((await api.get(`${path}?ending_before=${refresh_cursor}`)).data).toMatchObject([
      { type: 'email.deferred' },
    ]);
  });
});

describe('keys', () => {
  test('a key with any scope learns its own scopes, and not its secret', async () => {
    const sender = (await stack.tenant(['send'])).api;

    expect(await sender.get('/v1/key')).toEqual({
      id: expect.stringMatching(/^key_/),
      name: 'test',
      last_four: sender.key.slice(-4),
      scopes: ['send'],
    });
  });

  test("another workspace's key finds nothing", async () => {
    const other = (await stack.tenant()).api;

    expect(await other.all('/v1/email/messages?to=bo@example.com')).toEqual([]);
    for (const suffix of ['', '/recipients', '/events']) {
      expect((await other.call('GET', `/v1/email/messages/${order.id}${suffix}`)).status).toBe(404);
    }
  });

  test('a revoked key stops working at once', async () => {
    const { id, api } = await stack.tenant();
    expect(await api.get('/v1/workspace')).toMatchObject({ id });

    await api.ok('DELETE', `/v1/keys/${(await api.get('/v1/key')).id}`);

    expect((await api.call('GET', '/v1/workspace')).status).toBe(401);
  });
});

test.each([
  ['GET', '/v1/nothing', 404, 'not_found_error'],
  ['GET', '/v1/email/messages/nonsense', 404, 'not_found_error'],
  ['GET', `/v1/email/messages/${newId('em')}/events`, 404, 'not_found_error'],
  ['GET', '/v1/email/messages/%zz', 400, 'bad_request_error'],
  ['GET', '/v1/email/messages?limit=101', 422, 'validation_error', 'limit'],
  ['GET', '/v1/email/messages?created_after=yesterday', 422, 'validation_error', 'created_after'],
  ['GET', '/v1/email/messages?recipient=ann', 422, 'validation_error', 'recipient'],
  ['GET', '/v1/email/messages?starting_after=rubbish', 422, 'validation_error', 'starting_after'],
  [
    'GET',
    '/v1/email/messages?starting_after=a&ending_before=b',
    422,
    'validation_error',
    'ending_before',
  ],
  ['GET', '/v1/ingest/progress?cursor=rubbish', 422, 'validation_error', 'cursor'],
  ['POST', '/v1/ingest?timezone=Mars', 422, 'validation_error', 'timezone'],
])(
  '%s %s answers %i in the one error shape',
  async (method, path, status, type, param = undefined) => {
    const answer = await api.call(method, path);

    expect(answer.status).toBe(status);
    expect(answer.body.error).toEqual({
      type,
      code: expect.any(String),
      name: expect.any(String),
      message: expect.any(String),
      doc_url: expect.any(String),
      request_id: answer.headers.get('x-request-id'),
      details: param && [{ param, message: expect.any(String) }],
    });
  },
);

test.each([
  ['something else than a log', 'a,b\n'.repeat(2_000_000), /nothing recognisable/],
  [
    'a gzip file cut short',
    gzipSync(exampleLines().join('\n')).subarray(0, 30_000),
    /cut short.*records were taken/,
  ],
])('a body that is %s is refused with the cause', async (_, body, cause) => {
  const answer = await (await stack.tenant()).api.call('POST', '/v1/ingest', body);

  expect([answer.status, answer.body.error.message]).toEqual([422, expect.stringMatching(cause)]);
});
