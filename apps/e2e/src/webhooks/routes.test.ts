import { EMAIL_EVENT_TYPES, uuidOf } from '@mailtrail/events';
import { eventually, observer, WebhookReceiver } from '@mailtrail/testing';
import { STREAM_TYPES } from '@mailtrail/webhooks';
import { BirdClient, BirdWebhookVerificationError } from '@messagebird/sdk';
import { Webhook } from 'svix';
import { z } from 'zod';
import { checkDocumented } from '../support/documented-payloads';
import { ALLOW_LOOPBACK, deliveries, Receivers, recordedAttempts } from '../support/receivers';
import { startStack } from '../support/stack';

let stack, tenant, api;
const receivers = new Receivers();
beforeAll(async () => (stack = await startStack(ALLOW_LOOPBACK)));
beforeEach(async () => ({ api } = tenant = await stack.tenant()));
afterEach(() => receivers.stop());
afterAll(() => stack.stop());

/** No event is ever made for the endpoints that have this URL. */
const unused = { url: 'http://127.0.0.1:9/', events: ['*'] };
const create = (fields) => api.call('POST', '/v1/webhooks', { ...unused, ...fields });

test("every webhook method of Bird's client works", async () => {
  const { webhooks } = new BirdClient({ apiKey: api.key, baseUrl: api.url });
  const receiver = await WebhookReceiver.start();

  const given = { url: receiver.url, events: ['email.bounced'], description: 'CRM' };
  const { secret, ...created } = await webhooks.create(given);
  expect(created).toMatchObject({ ...given, id: expect.stringMatching(/^whk_/), status: 'active' });
  expect(await webhooks.get(created.id)).toEqual(created);

  expect(await webhooks.test(created.id)).toMatchObject({
    status: 'delivered',
    response_status_code: 204,
  });
  const updated = await webhooks.update(created.id, { events: ['email.delivered'] });
  expect(updated).toMatchObject({ ...given, events: ['email.delivered'] });

  const rotated = await webhooks.rotateSecret(created.id);
  await tenant.observe(...deliveries(tenant.id));
  await recordedAttempts(api, created, 1);
  const [sample, { id, body, headers }] = receiver.requests;
  expect(webhooks.unwrap(sample.body, sample.headers, { secret }).type).toBe('email.bounced');
  for (const each of [secret, rotated.secret]) {
    expect(webhooks.unwrap(body, headers, { secret: each }).data.recipient).toBe(
      'user0@example.com',
    );
  }
  expect(() => webhooks.unwrap(`${body} `, headers, { secret })).toThrow(
    BirdWebhookVerificationError,
  );

  const { data } = await webhooks.attempts(created.id, { limit: 10 });
  expect(data).toMatchObject([{ event_id: id, status: 'delivered', url: receiver.url }]);
  for (const bound of ['before', 'after']) {
    expect((await webhooks.attempts(created.id, { [bound]: data[0].attempted_at })).data).toEqual(
      [],
    );
  }

  await webhooks.delete(created.id);
  await expect(webhooks.get(created.id)).rejects.toMatchObject({ statusCode: 404 });
  await receiver.stop();
});

test("Bird's client pages through the endpoints in either order", async () => {
  const { webhooks } = new BirdClient({ apiKey: api.key, baseUrl: api.url });
  for (const path of 'bca') await create({ url: unused.url + path });
  const paths = async (query) => {
    let found = '';
    for await (const { url } of webhooks.list({ limit: 2, ...query })) found += url.at(-1);
    return found;
  };

  expect(await paths()).toBe('acb');
  expect(await paths({ sort: 'url', order: 'asc' })).toBe('abc');
  expect((await webhooks.list({ limit: 1, include_total: true })).total).toBe(3);
});

test.each([
  [{ url: 'ftp://127.0.0.1/' }, 'url: expected an http:// or https:// URL'],
  [{ url: 'not a url' }, 'url: expected an http:// or https:// URL'],
  [{ url: 'http://127.0.0.1/a\0b' }, 'url: must not contain spaces or control characters'],
  [{ url: 'http://ann:secret@127.0.0.1/' }, 'url: must not contain a user name or password'],
  [{ url: unused.url + 'x'.repeat(2048) }, 'url: must be at most 2,048 characters'],
  [{ url: 'http://[::1]/' }, 'url: [::1] is not a public address'],
  [{ events: [] }, 'events: expected at least one event type'],
  [{ events: ['email.lost'] }, 'events.0: is not one of the known values'],
  [{ rate_limit: 0 }, 'rate_limit: must be at least 1'],
  [{ rate_limit: 1.5 }, 'rate_limit: expected a whole number'],
  [{ description: 'x'.repeat(257) }, 'description: must have at most 256 characters'],
  [{ secret: 'mine' }, 'secret: not a known parameter'],
])('a bad field is refused on creation and on update, by name (%#)', async (fields, message) => {
  const { body: endpoint } = await create();

  for (const answer of [
    await create(fields),
    await api.call('PATCH', `/v1/webhooks/${endpoint.id}`, fields),
  ]) {
    expect(answer.status).toBe(422);
    expect(answer.body.error.message).toContain(message);
  }
});

test('a stream that does not exist is refused', async () => {
  expect((await create({ stream: 'email' })).status).toBe(201);
  expect((await create({ stream: 'sms' })).body.error.message).toMatch(/^stream: /);
  expect((await create({ stream: 'identity', events: ['email.opened'] })).body.error.message).toBe(
    'events: the identity stream has no email.opened',
  );
});

test.each([
  ['GET', '', 'read'],
  ['GET', '/attempts', 'read'],
  ['PATCH', '', 'manage'],
  ['DELETE', '', 'manage'],
  ['POST', '/rotate-secret', 'manage'],
  ['POST', '/test', 'manage'],
  ['POST', '/replay', 'manage'],
])(
  '%s {id}%s is sealed from other workspaces, and takes the %s scope',
  async (method, route, scope) => {
    const path = `/v1/webhooks/${(await create()).body.id}${route}`;
    const body = method === 'PATCH' ? {} : undefined;
    const [other, unfit] = [await stack.tenant([scope]), await stack.tenant(['ingest'])];

    expect((await other.api.call(method, path, body)).status).toBe(404);
    expect((await unfit.api.call(method, path, body)).status).toBe(403);
  },
);

test('a secret is stored only sealed, and a rotation signs the very next delivery', async () => {
  const receiver = await receivers.add(api);
  await tenant.observe(...deliveries(tenant.id));
  await recordedAttempts(api, receiver, 1);

  const { secret } = await api.ok('POST', `/v1/webhooks/${receiver.id}/rotate-secret`);
  await tenant.observe(...deliveries(tenant.id));
  await eventually(() => expect(receiver.events()).toHaveLength(2));

  const { body, headers } = receiver.requests[1];
  expect(new Webhook(secret).verify(body, headers).type).toBe('email.delivered');
  const stored = await stack.database.query('SELECT sealed FROM webhook_secrets');
  expect(stored.filter(({ sealed }) => sealed.includes(secret.slice(6)))).toEqual([]);
});

test('a sixth signing secret and a 101st endpoint are refused', async () => {
  const created = await Promise.all(Array.from({ length: 101 }, () => create()));
  const refused = created.filter(({ status }) => status !== 201);
  expect(refused).toMatchObject([{ status: 409, body: { error: { code: 'too_many_endpoints' } } }]);

  const path = `/v1/webhooks/${created.find(({ body }) => body.id).body.id}/rotate-secret`;
  for (let count = 0; count < 4; count++) await api.ok('POST', path);
  expect((await api.call('POST', path)).body.error.code).toBe('too_many_secrets');
});

test("a workspace's subaccounts have 10,000 endpoints between them, which leaves it its own", async () => {
  await stack.database.query(
    `INSERT INTO webhook_endpoints (id, workspace_id, url, description, events, subaccount_id)
     SELECT gen_random_uuid(), $1, $2, '', '{}', n FROM generate_series(1, 9999) n`,
    [uuidOf(tenant.id), unused.url],
  );

  const answers = [];
  for (const subaccount_id of ['acme', 'globex', null])
    answers.push(await create({ subaccount_id }));

  expect(answers.map(({ status }) => status)).toEqual([201, 409, 201]);
  await stack.database.query(`DELETE FROM webhook_endpoints WHERE events = '{}'`);
});

test('a subaccount does not learn from its workspace that others have endpoints', async () => {
  const acme = await tenant.keyFor({ subaccountId: 'acme' });
  await create({ subaccount_id: 'globex' });

  expect((await acme.get('/v1/workspace')).has_webhooks).toBe(false);
  expect((await api.get('/v1/workspace')).has_webhooks).toBe(true);
});

test('a test that is refused leaves no audit entry', async () => {
  const path = `/v1/webhooks/${(await create()).body.id}/test`;

  expect((await api.call('POST', path, { event_type: 'email.replied' })).status).toBe(409);
  expect(await api.all('/v1/audit?action=webhook.tested')).toEqual([]);
});

test("a test gives the receiver's answer, and changes nothing", async () => {
  const receiver = await receivers.add(
    api,
    (_, response) => void response.writeHead(410).end('moved'),
  );

  const result = await api.ok('POST', `/v1/webhooks/${receiver.id}/test`, {
    event_type: 'email.clicked',
  });

  expect(result).toEqual({
    status: 'failed',
    response_status_code: 410,
    response_body: 'moved',
    response_duration_ms: expect.any(Number),
    error: 'answered 410 Gone',
  });
  expect(receiver.events('email.clicked')).toHaveLength(1);
  expect((await api.get(`/v1/webhooks/${receiver.id}`)).status).toBe('active');
  expect(await api.all(`/v1/webhooks/${receiver.id}/attempts`)).toEqual([]);
});

test('the OpenAPI document describes the request bodies', async () => {
  const { components, paths } = await api.get('/openapi.json');

  expect(components.schemas.EndpointCreation.required).toEqual(['url', 'events']);
  expect(components.schemas.ReplayRequest.properties).toHaveProperty('only_failed');
  expect(paths['/v1/webhooks/{id}/replay'].post.parameters).toMatchObject([{ name: 'id' }]);
});

const FACTS = {
  message_id_header: 'order-7@shop.example',
  queue_ids: ['4F1A2'],
  from: 'orders@shop.example',
  subject: 'Your order, Ann',
};
const HARD = { bounce_type: 'hard', bounce_class: 10 };
const ALL = { events: ['*'] };
const mailOf = (subaccount_id) => observer(tenant.id, { ...FACTS, labels: { subaccount_id } });
const patch = ({ id }, body, client = api) => client.call('PATCH', `/v1/webhooks/${id}`, body);
const replay = ({ id }, body = {}) => api.call('POST', `/v1/webhooks/${id}/replay`, body);
const heard = (receiver, count) =>
  eventually(() => {
    expect(receiver.requests).toHaveLength(count);
    return receiver.requests.map(({ body }) => JSON.parse(body));
  });

test('real deliveries of every type are as the OpenAPI document describes them', async () => {
  const plain = await receivers.add(api, undefined, ALL);
  const full = await receivers.add(api, undefined, { ...ALL, include: ['message'] });
  const rich = observer(tenant.id, {
    ...FACTS,
    tags: [{ name: 'a', value: 'b' }],
    metadata: { n: 1 },
  });
  const detail = { ...HARD, rejection_reason: 'policy_rejection', url: 'https://shop.example/' };
  await tenant.observe(
    ...EMAIL_EVENT_TYPES.flatMap((type, n) => [
      rich(type, { recipient: `rich${n}@example.com`, detail }),
      observer(tenant.id)(type),
    ]),
  );
  const { id } = await api.ok('POST', '/v1/email/suppressions', { email: 'cy@example.com' });
  await api.ok('DELETE', `/v1/email/suppressions/${id}`);
  await patch((await create({ events: ['email.opened'] })).body, { status: 'paused' });
  const { webhooks } = await api.get('/openapi.json');

  for (const receiver of [plain, full]) {
    const typesOf = () => new Set(receiver.events().map(({ type }) => type));
    await eventually(() => expect(typesOf()).toEqual(new Set(STREAM_TYPES.email)));
    for (const event of receiver.events()) {
      const { schema } = webhooks[event.type].post.requestBody.content['application/json'];
      expect(z.fromJSONSchema(schema).safeParse(event).error).toBeUndefined();
      checkDocumented('email', event);
    }
  }
  expect(Object.keys(webhooks)).toHaveLength(
    STREAM_TYPES.email.length + STREAM_TYPES.identity.length,
  );
  for (const { name } of webhooks['email.bounced'].post.parameters)
    expect(plain.requests[0].headers).toHaveProperty(name);
});

describe('include: ["message"]', () => {
  const MESSAGE = { ...FACTS, from: { email: FACTS.from }, subaccount_id: 'acme' };

  test('adds the message to live events, replays and samples, and nothing to other endpoints', async () => {
    const [plain, full] = [await receivers.add(api), await receivers.add(api)];
    await patch(full, { include: ['message'] });
    expect((await patch(full, { description: 'CRM' })).body.include).toEqual(['message']);
    const lookUp = jest.spyOn(stack.history, 'getHeadings');

    await tenant.observe(mailOf('acme')('email.delivered'));
    await recordedAttempts(api, full, 1);
    await replay(full, { event_id: full.requests[0].id });
    await recordedAttempts(api, full, 2);
    await replay(full);
    await recordedAttempts(api, full, 3);
    for (const { id } of [plain, full]) await api.ok('POST', `/v1/webhooks/${id}/test`);

    const [[live, one, span, sample], [bare, bareSample]] = [
      await heard(full, 4),
      await heard(plain, 2),
    ];
    expect(live).toEqual({ ...bare, data: { ...bare.data, message: MESSAGE } });
    expect([one, span]).toEqual([live, live]);
    expect(Object.keys(sample.data.message).sort()).toEqual(Object.keys(MESSAGE).sort());
    expect(['message' in bare.data, 'message' in bareSample.data]).toEqual([false, false]);

    await patch(full, { include: [] });
    lookUp.mockClear();
    await tenant.observe(mailOf('acme')('email.delivered'));
    await heard(full, 5);
    expect(lookUp).not.toHaveBeenCalled();
    lookUp.mockRestore();
  });

  test('a retry that waits has the message, until its recipient is erased', async () => {
    const full = await receivers.add(api, () => 500, { include: ['message'] });
    await tenant.observe(mailOf('acme')('email.delivered'));
    await recordedAttempts(api, full, 1);
    const waiting = async () => {
      const query = 'SELECT body FROM webhook_deliveries WHERE endpoint_id = $1';
      return JSON.parse((await stack.database.query(query, [uuidOf(full.id)]))[0].body).data
        .message;
    };
    expect(await waiting()).toEqual(MESSAGE);

    await api.ok('POST', '/v1/erasures', { email: 'ann@example.com' });

    await eventually(async () =>
      expect(await waiting()).toMatchObject({ subject: null, from: null }),
    );
  });
});

describe('an endpoint that is limited to a subaccount', () => {
  const events = ['email.bounced', 'email_suppression.created'];
  const told = (payloads) =>
    payloads.map(({ type, data }) => `${type} ${data.recipient ?? data.email}`).sort();
  const bounce = (subaccount, recipient) =>
    mailOf(subaccount)('email.bounced', { recipient, detail: HARD });

  test("gets, counts and replays only that subaccount's events", async () => {
    const acme = await receivers.add(api, undefined, { events, subaccount_id: 'acme' });
    const idle = await receivers.add(api, undefined, { ...ALL, subaccount_id: 'initech' });
    const all = await receivers.add(api, undefined, {
      events: [...events, 'webhook_endpoint.status_changed'],
    });

    await tenant.observe(
      bounce('acme', 'a@example.com'),
      bounce('globex', 'g@example.com'),
      bounce(undefined, 'n@example.com'),
    );
    for (const subaccount_id of ['acme', 'globex', undefined])
      await api.ok('POST', '/v1/email/suppressions', { email: 'm@example.com', subaccount_id });
    await patch((await create({ subaccount_id: 'initech' })).body, { status: 'paused' });
    await heard(all, 10);

    const own = [
      'email.bounced a@example.com',
      'email_suppression.created a@example.com',
      'email_suppression.created m@example.com',
    ];
    await recordedAttempts(api, acme, 3);
    expect((await replay(acme)).body.events).toBe(3);
    expect(told(await heard(acme, 6))).toEqual([...own, ...own].sort());
    expect((await replay(idle)).body).toMatchObject({ events: 0, why_none: 'no_events' });
    for (const { id } of all.requests)
      expect((await replay(idle, { event_id: id })).status).toBe(404);
    expect(idle.requests).toEqual([]);
  });

  test('gets an event whose mail is labelled only later, which other endpoints do not get again', async () => {
    const acme = await receivers.add(api, undefined, {
      subaccount_id: 'acme',
      include: ['message'],
    });
    const all = await receivers.add(api);
    const early = mailOf(undefined)('email.delivered');
    await tenant.observe(early);
    await heard(all, 1);
    const late = await receivers.add(api, undefined, { subaccount_id: 'acme' });

    const message = { ...early.message, labels: { subaccount_id: 'acme' } };
    await tenant.observe({ ...early, message, event: undefined });

    expect(await heard(acme, 1)).toMatchObject([{ data: { message: { subaccount_id: 'acme' } } }]);
    expect([acme.requests[0].id, all.requests.length, late.requests]).toEqual([
      all.requests[0].id,
      1,
      [],
    ]);
  });

  test("is all that a limited key makes or reaches, and uses up nobody else's allowance", async () => {
    const acme = await tenant.keyFor({ subaccountId: 'acme' });
    const add = (fields) => acme.call('POST', '/v1/webhooks', { ...unused, ...fields });
    const others = [(await create()).body, (await create({ subaccount_id: 'globex' })).body];

    const answers = await Promise.all(Array.from({ length: 11 }, () => add()));

    const made = answers.filter(({ status }) => status === 201).map(({ body }) => body);
    expect(made.map(({ subaccount_id }) => subaccount_id)).toEqual(Array(10).fill('acme'));
    expect(await acme.get('/v1/webhooks?include_total=true')).toMatchObject({
      total: 10,
      data: { length: 10 },
    });
    expect((await create({ subaccount_id: 'globex' })).status).toBe(201);
    expect((await add({ subaccount_id: 'globex' })).status).toBe(403);
    expect((await add({ stream: 'identity' })).status).toBe(422);
    expect((await patch(made[0], { subaccount_id: 'globex' }, acme)).status).toBe(403);
    expect((await patch(made[0], { subaccount_id: null })).status).toBe(422);
    const routes = [
      'GET ',
      'PATCH ',
      'DELETE ',
      'GET /attempts',
      'GET /replay',
      'POST /replay',
      'POST /test',
      'POST /rotate-secret',
    ];
    for (const [method, path] of routes.map((route) => route.split(' '))) {
      for (const { id } of others) {
        const { status } = await acme.call(
          method,
          `/v1/webhooks/${id}${path}`,
          method === 'GET' ? undefined : {},
        );
        expect([method, path, status]).toEqual([method, path, 404]);
      }
    }
  });
});

test("each change, test and replay is in the audit trail, without the URL's query or a secret", async () => {
  const receiver = await receivers.add(api);
  const path = `/v1/webhooks/${receiver.id}`;
  for (let times = 0; times < 2; times++)
    await patch(receiver, { url: `${receiver.url}?token=hush#hush` });
  for (const action of ['rotate-secret', 'test', 'replay'])
    await api.ok('POST', `${path}/${action}`);
  await api.ok('DELETE', path);

  const entries = (await api.all('/v1/audit')).reverse();

  expect(entries.map(({ action, subject, subject_id }) => [action, subject, subject_id])).toEqual(
    ['created', 'changed', 'secret_rotated', 'tested', 'replayed', 'deleted'].map((deed) => [
      `webhook.${deed}`,
      receiver.url,
      receiver.id,
    ]),
  );
  expect(JSON.stringify(entries)).not.toMatch(/hush|whsec_/);
});
