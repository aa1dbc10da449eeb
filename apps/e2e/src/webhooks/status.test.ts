import { eventually } from '@mailtrail/testing';
import {
  ALLOW_LOOPBACK,
  deliveries,
  metric,
  Receivers,
  recordedAttempts,
} from '../support/receivers';
import { startStack } from '../support/stack';

const PROBE_INTERVAL = 300;

let stack, tenant, api, watcher;
const receivers = new Receivers();
beforeAll(async () => {
  stack = await startStack({
    ...ALLOW_LOOPBACK,
    MAILTRAIL_WEBHOOK_RETRY_DELAYS: Array(30).fill('50ms').join(),
    MAILTRAIL_WEBHOOK_DEGRADE_AFTER: '0s',
    MAILTRAIL_WEBHOOK_PROBE_INTERVAL: `${PROBE_INTERVAL}ms`,
  });
});
beforeEach(async () => {
  ({ api } = tenant = await stack.tenant());
  watcher = await receivers.add(api, undefined, { events: ['webhook_endpoint.status_changed'] });
});
afterEach(() => receivers.stop());
afterAll(() => stack.stop());

const deliver = (count, name) => tenant.observe(...deliveries(tenant.id, count, name));
const change = ({ id }, fields) => api.ok('PATCH', `/v1/webhooks/${id}`, fields);
const announced = (...changes) =>
  eventually(() => {
    const events = watcher.events().sort((a, b) => a.timestamp.localeCompare(b.timestamp));
    expect(events.map(({ data }) => `${data.status}: ${data.reason}`)).toEqual(changes);
  });

test('a failing endpoint is degraded, probed gently, and recovers alone with nothing lost', async () => {
  const receiver = await receivers.add(api, () => 500);
  await deliver(20);
  await announced('degraded: failing');
  expect((await change(receiver, { status: 'active' })).status).toBe('degraded');
  expect(await metric(api, 'endpoints{status="degraded"}')).toBe(1);

  const [before, since] = [receiver.requests.length, Date.now()];
  await eventually(() => expect(receiver.requests.length).toBeGreaterThanOrEqual(before + 4));
  expect(Date.now() - since).toBeGreaterThanOrEqual(2 * PROBE_INTERVAL);

  const acknowledged = new Set();
  receiver.respond = ({ id }) => acknowledged.add(id) && 204;
  await announced('degraded: failing', 'active: recovered');
  await eventually(() => expect(acknowledged.size).toBe(20));
});

test('five days of failure pause an endpoint, and the log says so without its URL or secret', async () => {
  const receiver = await receivers.add(api, () => 500);
  await deliver(5);
  await announced('degraded: failing');

  await stack.database.query(
    `UPDATE webhook_endpoints SET first_failed_at = first_failed_at - interval '5 days'`,
  );
  await announced('degraded: failing', 'paused: failed_too_long');

  const log = stack.logger.lines.join('\n');
  expect(log).toContain(
    `"${receiver.id}","reason":"failed_too_long"} a webhook endpoint is now paused`,
  );
  expect(log).not.toMatch(/whsec_|127\.0\.0\.1/);
});

test('a 410 pauses an endpoint, and its delivery goes to the new URL once it is resumed', async () => {
  const gone = await receivers.add(api, () => 410);
  await deliver();
  await announced('paused: gone');
  expect(watcher.events()[0].data).toEqual({
    webhook_id: gone.id,
    workspace_id: tenant.id,
    status: 'paused',
    previous_status: 'active',
    reason: 'gone',
  });
  expect(await metric(api, 'backlog{status="paused"}')).toBe(1);

  gone.respond = () => 204;
  await change(gone, { url: `${gone.url}/v2`, status: 'active' });

  expect(await recordedAttempts(api, gone, 2)).toMatchObject([
    { status: 'failed', url: gone.url },
    { status: 'delivered', url: `${gone.url}/v2` },
  ]);
});

test('a paused endpoint gets neither what happens meanwhile nor news of itself', async () => {
  const events = ['email.delivered', 'webhook_endpoint.status_changed'];
  const receiver = await receivers.add(api, undefined, { events });
  const witness = await receivers.add(api);

  await change(receiver, { status: 'paused' });
  await change(receiver, { status: 'paused' });
  await deliver(1, 'missed');
  await recordedAttempts(api, witness, 1);
  await change(receiver, { status: 'active' });
  await deliver(1, 'later');

  await announced('paused: manual', 'active: manual');
  await recordedAttempts(api, receiver, 1);
  expect(receiver.events()).toMatchObject([{ data: { recipient: 'later0@example.com' } }]);
});
