import { passDays } from '@mailtrail/history/testing';
import { observer } from '@mailtrail/testing';
import { BirdClient } from '@messagebird/sdk';
import { parse } from 'csv-parse/sync';
import { project } from '../support/history';
import { startStack } from '../support/stack';

const DAY = { from: '2026-06-10', to: '2026-06-10' };
let stack, api, email;

// Of six recipients, four are delivered, one of whom bounces later; one bounces; one is suppressed.
beforeAll(async () => {
  stack = await startStack();
  const tenant = await stack.tenant();
  api = tenant.api;
  email = new BirdClient({ apiKey: api.key, baseUrl: api.url }).email;
  const see = observer(tenant.id, {
    from: 'news@shop.example',
    tags: [{ name: 'plan', value: 'free' }],
    labels: { template_id: 'welcome', ip_pool: 'warm' },
  });
  const to = (name, type, after, detail) =>
    see(`email.${type}`, { recipient: `${name}@gmail.com`, after, detail });
  await project(
    stack,
    ...['a', 'b', 'c', 'd'].map((name, index) =>
      to(name, 'delivered', index + 1, { sending_ip: '192.0.2.1' }),
    ),
    to('d', 'bounced', 60),
    to('e', 'bounced', 1, { bounce_type: 'hard', enhanced_status: '5.1.1' }),
    to('f', 'rejected', 0, { rejection_reason: 'recipient_suppressed' }),
    to('a', 'opened', 70, { country: 'DE' }),
    to('a', 'opened', 80, { country: 'DE' }),
    to('b', 'opened', 70, { is_prefetched: true }),
    to('a', 'clicked', 90),
    to('b', 'list_unsubscribed', 90),
    to('c', 'complained', 90, { feedback_type: 'abuse' }),
    observer(tenant.id, { accepted_at: '2026-06-09T10:00:00.000Z' })('email.delivered'),
  );
});
afterAll(() => stack.stop());

test('a summary gives counts, rates, percentiles and the change from the period before', async () => {
  expect(await email.stats.summary({ ...DAY, compare: 'previous_period' })).toMatchObject({
    period: DAY,
    sends_accepted: 1,
    delivery: {
      accepted: 5,
      delivered: 4,
      bounced: 1,
      bounces: { hard: 1, hard_rate: 1, soft_rate: 0 },
      rejected: 1,
      effective_delivered: 3,
      all_bounces: 2,
      oob_rate: 1 / 5,
      delivery_rate: 3 / 5,
      bounce_rate: 2 / 5,
      complaint_rate: 1 / 3,
    },
    engagement: {
      opens: 3,
      unique_opens: 2,
      open_rate: 1 / 3,
      click_rate: 1 / 3,
      unsubscribe_rate: 1 / 3,
    },
    latency: { total: { p50_ms: 2000, p95_ms: 4000, p99_ms: 4000 } },
    comparison: {
      period: { from: '2026-06-09', to: '2026-06-09' },
      delta: { delivered_pct_change: 2, bounced_pct_change: null, delivery_rate_pp: 3 / 5 - 1 },
    },
  });
});

test('a series has its empty buckets, with no rates and no percentiles', async () => {
  const { period, data } = await email.stats.hourly({
    from: '2026-06-10T13:20:00Z',
    to: '2026-06-10T14:00:00Z',
    timezone: 'Asia/Kathmandu',
  });
  const next = await email.stats.daily({ from: '2026-06-11', to: '2026-06-11' });

  expect(period).toMatchObject({
    from: '2026-06-10T13:15:00Z',
    to: '2026-06-10T13:15:00Z',
    grain: 'hour',
  });
  expect(data).toMatchObject([{ delivery: { delivered: 4 } }]);
  expect(next.data).toMatchObject([
    {
      bucket: '2026-06-11',
      delivery: { delivered: 0, delivery_rate: null },
      latency: { total: { p50_ms: null } },
    },
  ]);
});

test('windows end now, and reach back 30 days or 168 hours', async () => {
  expect((await email.stats.daily()).data).toHaveLength(31);
  expect((await email.stats.hourly()).data).toHaveLength(169);
});

test.each([
  ['byTag', { tag: 'plan:free', delivery: { processed: 5 } }],
  ['byCategory', { category: 'marketing', engagement: { clicks: 1 } }],
  ['bySendingDomain', { sending_domain: 'shop.example' }],
  ['byRecipientDomain', { recipient_domain: 'gmail.com' }],
  ['byTemplate', { template_id: 'welcome' }],
  ['bySendingIp', { sending_ip: '192.0.2.1', ip_pool_id: 'warm', delivery: { complained: 0 } }],
  ['byMailboxProvider', { mailbox_provider: 'gmail', delivery: { complaint_rate: 1 / 4 } }],
  ['byMailboxProviderRegion', { mailbox_provider: 'gmail', mailbox_provider_region: 'Global' }],
  ['byLocation', { country: 'DE', city: null, engagement: { opens: 2, unique_opens: 1 } }],
  ['byBounceCode', { smtp_error_code: '5.1.1', bounced: 1, bounces: { hard: 1 } }],
  ['byComplaintType', { feedback_type: 'abuse', complained: 1 }],
])("Bird's client reads %s", async (method, row) => {
  expect(await email.stats[method](DAY)).toMatchObject({ period: DAY, data: [row], total: 1 });
});

test('a limit cuts the rows but not their total, and a trend has a point for each bucket', async () => {
  const query = { from: '2026-06-09', to: '2026-06-10', limit: 1, include_trend: true };
  const daily = await email.stats.byRecipientDomain(query);
  const hourly = await email.stats.byRecipientDomain({ ...query, trend_grain: 'hourly' });

  expect(daily).toMatchObject({
    total: 2,
    data: [{ trend: [{ delivered: 0 }, { delivered: 4, open_rate: 1 / 3 }] }],
  });
  expect(hourly.data[0].trend).toHaveLength(48);
  expect(hourly.data[0].trend[38]).toMatchObject({ bucket: '2026-06-10T14:00:00Z', delivered: 4 });
});

test("Bird's client lists messages across pages", async () => {
  const listed = [];
  for await (const message of email.list({ limit: 1 })) listed.push(message);
  expect(listed.map(({ status }) => status)).toEqual(['complained', 'delivered']);
  expect(await email.get(listed[0].id)).toEqual(listed[0]);
});

test('several filters count together, also in a breakdown', async () => {
  const stats = (route) => api.get(`/v1/email/stats/${route}&${new URLSearchParams(DAY)}`);

  expect(
    await stats('summary?tag=plan:free&recipient_domain=Gmail.com&template=welcome'),
  ).toMatchObject({
    sends_accepted: 1,
    delivery: { accepted: 5, delivered: 4 },
  });
  expect((await stats('summary?tag=plan&tag=team')).delivery.accepted).toBe(0);
  expect(
    (await stats('bounce-codes?recipient_domain=gmail.com&count=recipients')).data,
  ).toMatchObject([
    { smtp_error_code: '5.1.1', bounced: 1, oob_bounces: 0, all_bounces: 1 },
    { smtp_error_code: 'unknown', bounced: 0, oob_bounces: 1, all_bounces: 1 },
  ]);
});

test.each([
  ['summary', 'period.from', '2026-06-10'],
  ['daily', 'bucket', '2026-06-10'],
  ['mailbox-providers', 'mailbox_provider', 'gmail'],
])('%s as CSV has a column for each figure', async (route, name, value) => {
  const csv = await api.get(`/v1/email/stats/${route}?format=csv&${new URLSearchParams(DAY)}`);

  expect(parse(csv, { columns: true })).toMatchObject([
    { [name]: value, 'delivery.delivered': '4', 'delivery.bounces.hard': '1' },
  ]);
});

test.each([
  ['summary?from=2026-06-10&to=2026-06-11T00:00:00Z', 'to'],
  ['summary?compare=previous_period&format=csv', 'compare'],
  ['daily?from=2026-02-30', 'from'],
  ['daily?from=2026-06-11&to=2026-06-10', 'from'],
  ['daily?from=2025-01-01&to=2026-06-10', 'from'],
  ['daily?timezone=Mars/Olympus', 'timezone'],
  ['hourly?to=2026-06-10T00:00:00%2B02:00&timezone=UTC', 'to'],
  ['locations?sending_ip=192.0.2.1', 'sending_ip'],
  ['tags?limit=51&include_trend=true', 'limit'],
  ['sending-ips?sort=opens', 'sort'],
])('%s gets a 422 that names %s', async (route, param) => {
  expect(await api.call('GET', `/v1/email/stats/${route}`)).toMatchObject({
    status: 422,
    body: { error: { details: [{ param }] } },
  });
});

test('a subject and tags that come last apply to the events of every recipient', async () => {
  const { id, api } = await stack.tenant();
  const see = observer(id);
  const [ann, bo] = [
    see('email.delivered'),
    see('email.delivered', { recipient: 'bo@example.com' }),
  ];
  const late = {
    subject: 'Late',
    category: 'transactional',
    tags: [{ name: 'n'.repeat(256), value: '界'.repeat(1024) }],
  };
  await project(stack, ann, bo);
  await project(stack, { ...ann, event: undefined, message: { ...ann.message, ...late } });

  const rows = async (route) =>
    (await api.get(`/v1/email/stats/${route}?${new URLSearchParams(DAY)}`)).data;
  expect(await rows('categories')).toMatchObject([
    { category: 'transactional', delivery: { delivered: 2 } },
  ]);
  expect(await rows('tags')).toMatchObject([{ delivery: { delivered: 2 } }]);
  expect(await api.get('/api/v1/events/message?from=2026-06-10T00:00&subjects=late')).toMatchObject(
    { total_count: 4 },
  );
});

test('copies that add to the same rollups in opposite orders neither deadlock nor lose a count', async () => {
  const { id, api } = await stack.tenant();
  const domains = Array.from({ length: 60 }, (_, index) => `firm${index}.example`);
  const copy = async (order) => {
    for (let round = 0; round < 5; round++) {
      await project(
        stack,
        ...order.map((domain) => observer(id)('email.delivered', { recipient: `ann@${domain}` })),
      );
    }
  };
  await Promise.all([domains, domains.toReversed(), domains, domains.toReversed()].map(copy));

  const summary = await api.get(`/v1/email/stats/summary?${new URLSearchParams(DAY)}`);
  expect(summary).toMatchObject({ sends_accepted: 1200, delivery: { delivered: 1200 } });
});

test('filters that need mail which has expired are refused by name', async () => {
  await passDays(stack, 2);
  await passDays(stack, 11);
  const refusalOf = async (route) =>
    (await api.call('GET', `/v1/email/stats/${route}&${new URLSearchParams(DAY)}`)).body.error;

  expect(await refusalOf('daily?category=marketing&tag=plan')).toMatchObject({
    message: expect.stringMatching(/^Cannot combine category and tag: .* before 2026-06-11T/),
    details: [{ param: 'category' }, { param: 'tag' }],
  });
  expect((await refusalOf('bounce-codes?recipient_domain=gmail.com')).message).toMatch(
    'recipient_domain and the table of bounce codes',
  );
  expect(await refusalOf('recipient-domains?recipient_domain=gmail.com')).toBeUndefined();
});
