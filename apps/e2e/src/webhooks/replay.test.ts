import { newId } from '@mailtrail/events';
import { eventually, observer } from '@mailtrail/testing';
import {
  ALLOW_LOOPBACK,
  deliveries,
  metric,
  Receivers,
  recordedAttempts,
} from '../support/receivers';
import { startStack } from '../support/stack';

let stack, tenant, api;
const receivers = new Receivers();
beforeAll(async () => {
  stack = await startStack({ ...ALLOW_LOOPBACK, MAILTRAIL_WEBHOOK_RETRY_DELAYS: '1h' });
});
beforeEach(async () => ({ api } = tenant = await stack.tenant()));
afterEach(() => receivers.stop());
afterAll(() => stack.stop());

const deliver = (count, name) => tenant.observe(...deliveries(tenant.id, count, name));
const setStatus = ({ id }, status) => api.ok('PATCH', `/v1/webhooks/${id}`, { status });
const askReplay = ({ id }, choice) => api.call('POST', `/v1/webhooks/${id}/replay`, choice);

/** Runs a replay to its end, and gives the requests that it made. */
async function replay(receiver, choice) {
  const before = receiver.requests.length;
  expect((await askReplay(receiver, choice)).status).toBe(202);
  await eventually(async () => {
    expect(await stack.database.query('SELECT FROM webhook_replays')).toEqual([]);
    expect(await metric(api, 'backlog{status="active"}')).toBe(0);
  });
  return receiver.requests.slice(before);
}
const recipientsOf = (requests) =>
  requests.map(({ body }) => JSON.parse(body).data.recipient.split('@')[0]).sort();

test('a new endpoint can be sent all that came before it, with the ids and bodies of the time', async () => {
  const original = await receivers.add(api, undefined, { events: ['*'] });
  const observe = observer(tenant.id, {
    tags: [{ name: 'plan', value: 'pro' }],
    metadata: { order: 7 },
  });
  await tenant.observe(
    observe('email.bounced', { detail: { bounce_type: 'hard', bounce_class: 10 } }),
  );
  await recordedAttempts(api, original, 4);
  const latecomer = await receivers.add(api, undefined, { events: ['*'] });

  const replayed = await replay(latecomer);

  const byId = (requests) =>
    Object.fromEntries(requests.map(({ id, body }) => [id, JSON.parse(body)]));
  expect(byId(replayed)).toEqual(byId(original.requests));
  expect(latecomer.events('email_suppression.created')).toHaveLength(1);
});

test('a replay of several pages sends each subscribed event of its workspace once', async () => {
  const stranger = await stack.tenant();
  await stranger.observe(...deliveries(stranger.id));
  await deliver(700);
  const receiver = await receivers.add(api, undefined, {
    events: ['email.accepted', 'email.processed', 'email.delivered'],
  });

  expect(await replay(receiver, {})).toHaveLength(2100);
  expect(receiver.events()).toHaveLength(2100);
});

test('since and until bound the time at which events were recorded', async () => {
  await deliver(1, 'early');
  const since = new Date().toISOString();
  await deliver(1, 'within');
  const until = new Date().toISOString();
  await deliver(1, 'late');

  expect(recipientsOf(await replay(await receivers.add(api), { since, until }))).toEqual([
    'within0',
  ]);
});

test('only_failed sends what failed or was missed in a pause, and nothing else', async () => {
  await deliver(1, 'before');
  const receiver = await receivers.add(api, ({ body, attempt }) =>
    body.includes('failed0') && attempt === 1 ? 500 : 204,
  );
  const witness = await receivers.add(api);
  await deliver(1, 'fine');
  await deliver(1, 'failed');
  await recordedAttempts(api, receiver, 2);
  await setStatus(receiver, 'paused');
  await deliver(1, 'missed');
  await recordedAttempts(api, witness, 3);
  await setStatus(receiver, 'active');

  expect(recipientsOf(await replay(receiver, { only_failed: true }))).toEqual([
    'failed0',
    'missed0',
  ]);
});

test('one event is replayed by its webhook-id or by its event id', async () => {
  const receiver = await receivers.add(api);
  await deliver(2);
  const [{ event_id: id }] = await recordedAttempts(api, receiver, 2);

  expect(await replay(receiver, { event_id: id })).toMatchObject([{ id }]);
  expect(await replay(receiver, { event_id: id.replace('whe', 'ev') })).toMatchObject([{ id }]);
});

test('a status change is replayed to any endpoint but its own', async () => {
  const events = ['webhook_endpoint.status_changed'];
  const subject = await receivers.add(api, undefined, { events });
  await setStatus(subject, 'paused');
  await setStatus(subject, 'active');

  expect(await replay(subject)).toHaveLength(0);
  expect(await replay(await receivers.add(api, undefined, { events }))).toHaveLength(2);
});

test('a replay that cannot be done says why', async () => {
  const receiver = await receivers.add(api);
  await deliver();
  const [{ event_id }] = await recordedAttempts(api, receiver, 1);
  const refusal = async (endpoint, choice) =>
    (await askReplay(endpoint, choice)).body.error.message;
  const time = '2026-06-10T14:30:00Z';

  expect(await refusal(receiver, { since: time, until: time })).toBe('until: must be after since');
  expect(await refusal(receiver, { since: time, event_id })).toMatch(
    /^event_id: give this or a range/,
  );
  expect(await refusal(receiver, { event_id: newId('whe') })).toBe(
    'There is no such retained event.',
  );
  const opens = await receivers.add(api, undefined, { events: ['email.opened'] });
  expect(await refusal(opens, { event_id })).toMatch(/does not subscribe to email.delivered/);
  await setStatus(receiver, 'paused');
  expect(await refusal(receiver, {})).toMatch(/is paused/);

  ({ api } = await stack.tenant());
  expect(await refusal(await receivers.add(api), { event_id })).toBe(
    'There is no such retained event.',
  );
});

test('a replay says how many events it sends, and so does its preview, which sends none', async () => {
  await deliver(3);
  const receiver = await receivers.add(api);
  const count = { events: 3, has_more: false, why_none: null };

  expect(await api.get(`/v1/webhooks/${receiver.id}/replay`)).toEqual(count);
  expect(await stack.database.query('SELECT FROM webhook_replays')).toEqual([]);
  expect((await askReplay(receiver, {})).body).toEqual({ status: 'queued', ...count });
  await recordedAttempts(api, receiver, 3);
});

test('a replay that sends nothing says why', async () => {
  const whyNone = async (endpoint, choice) => {
    const { events, why_none } = (await askReplay(endpoint, choice)).body;
    expect(events).toBe(0);
    return why_none;
  };
  let unanswered;
  const first = await receivers.add(api, (_, response) => void (unanswered = response));
  expect(await whyNone(first, {})).toBe('no_events');

  await deliver();
  await eventually(() => expect(first.requests).toHaveLength(1));
  expect(await whyNone(first, { event_id: first.requests[0].id })).toBe('already_waiting');
  unanswered.writeHead(204).end();
  await recordedAttempts(api, first, 1);
  expect(await whyNone(first, { only_failed: true })).toBe('nothing_missed');

  const latecomer = await receivers.add(api);
  expect(await whyNone(latecomer, { only_failed: true })).toBe('nothing_missed');
  expect(await whyNone(latecomer, { until: '2020-01-01T00:00:00Z' })).toBe('other_times');
  const opens = await receivers.add(api, undefined, { events: ['email.opened'] });
  expect(await whyNone(opens, {})).toBe('other_types');
});

test('an attempt names its recipient and its message, until the address is erased', async () => {
  const events = ['email.bounced', 'email_suppression.created'];
  const receiver = await receivers.add(api, undefined, { events });
  const recipient = 'ann@example.org';
  const detail = { bounce_type: 'hard', bounce_class: 10 };
  const bounce = observer(tenant.id)('email.bounced', { recipient, detail });
  await tenant.observe(bounce);

  const attempts = await recordedAttempts(api, receiver, 2);
  expect(attempts.toSorted((a, b) => (a.event_type < b.event_type ? -1 : 1))).toMatchObject([
    { recipient, email_id: bounce.email_id },
    { recipient, email_id: null },
  ]);

  await api.ok('POST', '/v1/erasures', { email: recipient });
  await eventually(async () =>
    expect(JSON.stringify(await api.all(`/v1/webhooks/${receiver.id}/attempts`))).not.toContain(
      recipient,
    ),
  );
});
