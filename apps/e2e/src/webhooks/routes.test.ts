import { eventually, WebhookReceiver } from '@mailtrail/testing';
import { BirdClient, BirdWebhookVerificationError } from '@messagebird/sdk';
import { Webhook } from 'svix';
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
