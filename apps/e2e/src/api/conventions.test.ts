import { OutageError } from '@mailtrail/events';
import { ApiClient, eventually, sent } from '@mailtrail/testing';
import { generateApiKey } from '@mailtrail/workspaces';
import { startStack } from '../support/stack';

let stack;
beforeAll(async () => {
  stack = await startStack({
    MAILTRAIL_RATE_LIMITS: 'read=3',
    MAILTRAIL_REGION: 'eu1',
    MAILTRAIL_ALLOW_NETWORKS: '127.0.0.0/8',
  });
});
afterEach(() => jest.restoreAllMocks());
afterAll(() => stack.stop());

describe('a write with an Idempotency-Key', () => {
  const HOOK = { url: 'http://127.0.0.1:1/hook', events: ['email.opened'] };
  const LOG = sent('ABCDEF', 'ann@example.com');
  const post = (api, path, body, key = 'once') =>
    api.call('POST', path, body, { 'Idempotency-Key': key });
  const seen = ({ status, body, headers }) => [status, body, headers.get('idempotency-replay')];

  test('runs once, and its repeat gets the same answer, whose secret is not stored in the clear', async () => {
    const { api } = await stack.tenant();

    const first = await post(api, '/v1/webhooks', HOOK);
    const repeat = await post(api, '/v1/webhooks', { events: HOOK.events, url: HOOK.url });

    expect([seen(first), seen(repeat)]).toEqual([
      [201, first.body, null],
      [201, first.body, 'true'],
    ]);
    expect(await api.all('/v1/webhooks')).toHaveLength(1);
    const rows = await stack.database.query('SELECT sealed_answer FROM idempotency_keys');
    expect(rows.filter((row) => row.sealed_answer.includes('whsec_'))).toEqual([]);
  });

  test('runs once when its repeats come all at once', async () => {
    const { api } = await stack.tenant();

    const answers = await Promise.all(
      Array.from({ length: 12 }, () => post(api, '/v1/webhooks', HOOK)),
    );

    expect(answers.filter(({ status }) => status !== 201 && status !== 409)).toEqual([]);
    expect(await api.all('/v1/webhooks')).toHaveLength(1);
  });

  test.each([
    ['JSON', '/v1/webhooks', HOOK, { ...HOOK, description: 'another' }],
    ['streamed', '/v1/ingest', LOG, `${LOG}\n${LOG}`],
  ])(
    'is told apart from a different %s request, but only within its workspace',
    async (_, path, body, other) => {
      const [{ api }, neighbour] = [await stack.tenant(), await stack.tenant()];
      const first = await post(api, path, body);

      expect((await post(api, path, other)).body.error).toMatchObject({
        type: 'conflict_error',
        code: 'idempotency_key_reused',
      });
      expect(seen(await post(api, path, body))).toEqual([first.status, first.body, 'true']);
      expect((await post(neighbour.api, path, other)).status).toBe(first.status);
    },
  );

  test('replays an answer with no body, and a refusal', async () => {
    const { api } = await stack.tenant();
    const { id } = await api.ok('POST', '/v1/webhooks', HOOK);
    const remove = () =>
      api.call('DELETE', `/v1/webhooks/${id}`, undefined, { 'Idempotency-Key': 'remove' });

    expect([seen(await remove()), seen(await remove())]).toEqual([
      [204, '', null],
      [204, '', 'true'],
    ]);
    const refusal = await post(api, '/v1/webhooks', {});
    expect(seen(await post(api, '/v1/webhooks', {}))).toEqual([422, refusal.body, 'true']);
  });

  test('blocks its repeat while it runs, and frees the key if it ends in a 5xx', async () => {
    const { api } = await stack.tenant();
    let fail;
    const publish = stack.stream.publish.bind(stack.stream);
    jest
      .spyOn(stack.stream, 'publish')
      .mockImplementation((topic, records) =>
        topic === 'mta.raw' && !fail
          ? new Promise((_, reject) => (fail = reject))
          : publish(topic, records),
      );

    const first = post(api, '/v1/ingest', LOG);
    await eventually(() => expect(fail).toBeDefined());
    expect((await post(api, '/v1/ingest', LOG)).body.error.code).toBe('request_in_progress');
    fail(new OutageError('Kafka', 'down'));

    expect((await first).status).toBe(503);
    expect(seen(await post(api, '/v1/ingest', LOG))).toEqual([202, { records: 1 }, null]);
  });

  test('runs again once its key has expired', async () => {
    const { api } = await stack.tenant();
    await post(api, '/v1/webhooks', HOOK);

    await stack.database.query(
      `UPDATE idempotency_keys SET expires_at = now() - interval '1 second'`,
    );
    await post(api, '/v1/webhooks', HOOK);

    expect(await api.all('/v1/webhooks')).toHaveLength(2);
  });
});

test('a rate limit counts down for one workspace and one group of routes, and then answers 429', async () => {
  const [{ api }, neighbour] = [await stack.tenant(), await stack.tenant()];
  const answers = [];

  for (let count = 0; count < 4; count++) answers.push(await api.call('GET', '/v1/email/messages'));

  expect(
    answers.map(({ status, headers }) => [
      status,
      /^"read";r=(\d);t=\d+$/.exec(headers.get('ratelimit'))[1],
    ]),
  ).toEqual([
    [200, '2'],
    [200, '1'],
    [200, '0'],
    [429, '0'],
  ]);
  const { headers, body } = answers[3];
  expect([headers.get('ratelimit-policy'), body.error.type]).toEqual([
    '"read";q=3;w=60',
    'rate_limit_error',
  ]);
  expect(Number(headers.get('retry-after'))).toBeGreaterThan(0);
  expect((await api.call('GET', '/v1/ingest/progress')).status).toBe(200);
  expect((await neighbour.api.call('GET', '/v1/email/messages')).status).toBe(200);
});

test("another region's key is misdirected, and an unknown one of this region is only unknown", async () => {
  const call = (region) =>
    new ApiClient(stack.running.url, generateApiKey(region)).call('GET', '/v1/workspace');

  expect(await call('us1')).toMatchObject({
    status: 421,
    body: { error: { type: 'misdirected_error' } },
  });
  expect((await call('eu1')).status).toBe(401);
});

test('a route that takes a large body checks the key before it reads one', async () => {
  const stranger = new ApiClient(stack.running.url, 'wrong');

  const answer = await stranger.call('POST', '/v1/email/messages', '{', {
    'content-type': 'application/json',
  });

  expect(answer).toMatchObject({ status: 401, body: { error: { code: 'invalid_key' } } });
});

test('the docs page needs no key, and nothing but this server', async () => {
  const { url } = stack.running;

  const page = await fetch(`${url}/docs`);
  const links = [...(await page.text()).matchAll(/(?:src|href)="(?!data:)([^"]+)"/g)].map(
    ([, link]) => new URL(link, page.url),
  );

  expect(page.headers.get('content-security-policy')).toMatch(/^default-src 'self'/);
  expect(links.map(({ origin }) => origin)).toEqual([url, url, url]);
  for (const link of links) expect((await fetch(link, { method: 'HEAD' })).status).toBe(200);
});
