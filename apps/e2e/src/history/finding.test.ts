import { exampleLines, observer } from '@mailtrail/testing';
import { parse } from 'csv-parse/sync';
import { project } from '../support/history';
import { startStack } from '../support/stack';

const EVE = 'e-f6x0@uni.example';
let stack, api, all;

beforeAll(async () => {
  stack = await startStack();
  ({ api } = await stack.tenant());
  await api.ingest(exampleLines());
  all = await api.all('/v1/email/recipients');
});
afterAll(() => stack.stop());

const find = (query, client = api) =>
  client.get(`/v1/email/recipients?${new URLSearchParams(query)}`);
const isEve = ({ recipient }) => recipient === EVE;
const wasTold = (words) => (row) => row.bounce_description?.includes(words) ?? false;

test.each([
  ['e-f6x0', isEve],
  ['f6x0@uni', isEve],
  [`Eve F < ${EVE} >;`, isEve],
  [`"${EVE}"`, isEve],
  [`To: ${EVE}`, isEve],
  [`${EVE},`, isEve],
  ['team-12x1@shop.example', (row) => row.original_recipient === 'team-12x1@shop.example'],
  ['ea1bf23c3a6', ({ path }) => path[0].id === 'EA1BF23C3A6'],
  ['queued as 0B39DA3EA9', ({ recipient }) => recipient === 'Bo.Li6x1@inbox.example'],
  ['Summer deals', ({ subject }) => subject.startsWith('Summer deals')],
  ['mailbox full', wasTold('Mailbox full')],
  ['192.0.2.7', wasTold('[192.0.2.7]')],
])('%j finds just its mail in the example log', async (q, isWanted) => {
  const wanted = all.filter(isWanted);

  expect(wanted).not.toEqual([]);
  expect(await find({ q, limit: 100 })).toMatchObject({
    data: wanted.slice(0, 100),
    total_count: wanted.length,
  });
});

test('a deferral that is over is found by its words, and is no longer the state', async () => {
  const { data } = await find({ q: 'greylisted' });

  expect(new Set(data.map(({ status }) => status))).toEqual(new Set(['delivered', 'bounced']));
  expect((await find({ q: 'greylisted', had: 'email.deferred' })).data).toEqual(data);
  expect((await find({ q: 'greylisted', status: 'deferred' })).total_count).toBe(0);
});

test("a domain's figures are as long as their lists", async () => {
  const stats = '/v1/email/stats/recipient-domains?from=2026-12-21&to=2026-12-21&count=recipients';
  const [{ recipient_domain, delivery }] = (await api.get(stats)).data;
  const lengthOf = async (filter) => (await find({ recipient_domain, ...filter })).total_count;

  expect([
    await lengthOf({ counted_as: 'all_bounces' }),
    await lengthOf({ had: 'email.deferred', occurred_after: '2026-12-21T00:00:00Z' }),
    await lengthOf({ status: 'delivered' }),
  ]).toEqual([delivery.all_bounces, delivery.deferred, delivery.delivered]);
  expect(delivery.deferred).toBeGreaterThan(0);
});

test('a CSV file has all rows in their order, whatever the limit', async () => {
  const { headers, body } = await api.call('GET', '/v1/email/recipients?format=csv&limit=1');

  expect(headers.get('content-type')).toBe('text/csv; charset=utf-8');
  expect(parse(body, { columns: true })).toMatchObject(
    all.map(({ id, recipient, status, cause }) => ({ id, recipient, status, cause })),
  );
});

test('no cell of it is a formula, and one with no rows still has its header', async () => {
  const own = await stack.tenant();
  const see = observer(own.id, { subject: '=HYPERLINK("x");\r\n-1', from: '+cmd@example.com' });
  await project(stack, see('email.bounced', { detail: { bounce_description: '@SUM(A1)' } }));

  expect(parse(await find({ format: 'csv' }, own.api), { columns: true })).toMatchObject([
    { subject: expect.stringMatching(/^'=HYPER/), sender: "'+cmd@example.com", reply: "'@SUM(A1)" },
  ]);
  expect(await find({ format: 'csv', q: 'nothing' }, own.api)).toMatch(/^created_at,.*,id\r\n$/);
});

test.each([
  ['q=%22ab%22', 'q', /at least 3 characters/],
  ['q=%E2%80%8B%20...', 'q', /at least 3 characters/],
  ['had=deferred', 'had.0', /email\.deferred/],
  [
    'created_after=2026-06-11T00:00:00Z&created_before=2026-06-10T00:00:00Z',
    'created_after',
    /later/,
  ],
  ['format=csv&starting_after=x', 'format', /no cursor/],
  ['starting_after=x', 'starting_after', /not a cursor/],
])('%s is refused with its cause', async (query, param, message) => {
  expect(await api.call('GET', `/v1/email/recipients?${query}`)).toMatchObject({
    status: 422,
    body: { error: { details: [{ param, message: expect.stringMatching(message) }] } },
  });
});

test("an address tells of its mail and of all that blocks it, its domain's record too", async () => {
  await api.ok('POST', '/v1/email/suppressions', { email: '@uni.example', reason: 'manual' });

  expect(
    await api.get(`/v1/email/addresses/${encodeURIComponent(`Eve <${EVE.toUpperCase()}>`)}`),
  ).toMatchObject({
    address: EVE,
    blocked: { transactional: true, marketing: true },
    suppressions: [{ email: EVE, reason: 'hard_bounce' }, { email: '@uni.example' }],
    counts: { total: 1, bounced: 1, delivered: 0 },
    last_delivered_at: null,
    last_bounced_at: '2026-12-21T11:32:06.000Z',
  });
});

test('an address that is not known has an answer too, and what is no address has none', async () => {
  expect(await api.get('/v1/email/addresses/new%2Fone@example.com')).toMatchObject({
    address: 'new/one@example.com',
    blocked: { transactional: false, marketing: false },
    suppressions: [],
    counts: { total: 0 },
  });
  for (const paste of ['two%20words', `rfc822;${EVE}`, `${EVE},${EVE}`, '@uni.example']) {
    expect((await api.call('GET', `/v1/email/addresses/${paste}`)).status).toBe(422);
  }
});
