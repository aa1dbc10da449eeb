import { TOPICS } from '@mailtrail/events';
import {
  bounced,
  deliveryReport,
  eventually,
  exampleLines,
  exampleTruth,
  runMailtrail,
  sent,
  submitted,
} from '@mailtrail/testing';
import { trueHardBounces } from '../support/outcomes';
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
  stack = await startStack({
    ...ALLOW_LOOPBACK,
    MAILTRAIL_WEBHOOK_RETRY_DELAYS: '100ms,200ms',
    MAILTRAIL_WEBHOOK_TIMEOUT: '60s',
    MAILTRAIL_WEBHOOK_CONCURRENCY: '32',
    MAILTRAIL_WEBHOOK_ENDPOINT_CONCURRENCY: '4',
  });
});
beforeEach(async () => ({ api } = tenant = await stack.tenant()));
afterEach(() => receivers.stop());
afterAll(() => stack.stop());

const deliver = (count, name) => tenant.observe(...deliveries(tenant.id, count, name));
const gaps = ({ requests }) =>
  requests.slice(1).map((each, n) => each.receivedAt - requests[n].receivedAt);
const drained = () =>
  eventually(async () => expect(await metric(api, 'backlog{status="active"}')).toBe(0));

test('a real log reaches each endpoint that subscribes, once, and no other workspace', async () => {
  const outcomes = await receivers.add(api, undefined, {
    events: ['email.delivered', 'email.bounced', 'email.rejected'],
  });
  const list = await receivers.add(api, undefined, { events: ['email_suppression.created'] });
  const stranger = await receivers.add((await stack.tenant()).api, undefined, { events: ['*'] });

  await api.ingest(exampleLines());
  await recordedAttempts(api, list, trueHardBounces().length);
  await drained();

  const heard = outcomes.events().map(({ type, data }) => `${data.recipient} ${type}`);
  const truth = exampleTruth().map(({ recipient, status }) => `${recipient} email.${status}`);
  expect(heard.sort()).toEqual(truth.sort());
  expect(outcomes.requests).toHaveLength(truth.length);
  expect(
    list
      .events()
      .map(({ data }) => data.email)
      .sort(),
  ).toEqual(trueHardBounces());
  expect(stranger.requests).toEqual([]);
});

test("an event can be read when its webhook arrives, under the webhook's id", async () => {
  let read;
  const receiver = await receivers.add(api, ({ body }) => {
    read = api.all(
      `/v1/email/messages/${JSON.parse(body).data.email_id}/events?type=email.delivered`,
    );
    return 204;
  });

  await deliver();
  const [{ event_id }] = await recordedAttempts(api, receiver, 1);

  expect(await read).toMatchObject([{ id: event_id.replace('whe_', 'ev_') }]);
});

test('retries keep the id and the body, follow the schedule, and end with a success', async () => {
  const receiver = await receivers.add(api, ({ attempt }) => (attempt < 3 ? 500 : 200));

  await deliver();
  const attempts = await recordedAttempts(api, receiver, 3);

  expect(attempts).toMatchObject([
    {
      status: 'failed',
      error: 'answered 500 Internal Server Error',
      next_attempt_at: expect.any(String),
    },
    { status: 'failed', response_status_code: 500 },
    { status: 'delivered', error: null, next_attempt_at: null },
  ]);
  expect(new Set(receiver.requests.map(({ id, body }) => id + body)).size).toBe(1);
  expect(gaps(receiver)[0]).toBeGreaterThanOrEqual(100);
  expect(gaps(receiver)[1]).toBeGreaterThanOrEqual(200);
  const query = `status=failed&event_id=${attempts[0].event_id}`;
  expect(await api.all(`/v1/webhooks/${receiver.id}/attempts?${query}`)).toHaveLength(2);
});

test('retries stop when the schedule runs out, and the metrics say so', async () => {
  const receiver = await receivers.add(api, (_, response) => void response.destroy());
  const counts = () =>
    Promise.all(
      ['attempts_total{outcome="unanswered"}', 'deliveries_total{outcome="exhausted"}'].map(
        (series) => metric(api, series),
      ),
    );
  const [unanswered, exhausted] = await counts();

  await deliver();
  const attempts = await recordedAttempts(api, receiver, 3);
  await drained();

  expect(attempts[2]).toMatchObject({ status: 'failed', next_attempt_at: null });
  expect(await counts()).toEqual([unanswered + 3, exhausted + 1]);
});

test('a 429 with Retry-After puts off its retry and all else for that endpoint', async () => {
  const receiver = await receivers.add(api, (_, response) => {
    response.setHeader('retry-after', '2');
    return receiver.requests.length === 1 ? 429 : 204;
  });

  await deliver();
  const [first] = await recordedAttempts(api, receiver, 1);
  await deliver(3);
  await recordedAttempts(api, receiver, 5);

  expect(gaps(receiver)[0]).toBeGreaterThanOrEqual(2000);
  expect(Date.parse(first.next_attempt_at) - Date.parse(first.attempted_at)).toBeGreaterThanOrEqual(
    2000,
  );
});

test('a rate limit spreads a backlog out, and wastes no attempt', async () => {
  const receiver = await receivers.add(api, undefined, { rate_limit: 10 });

  const started = Date.now();
  await deliver(21);
  await recordedAttempts(api, receiver, 21);

  expect(receiver.requests[10].receivedAt - started).toBeGreaterThanOrEqual(1000);
  expect(receiver.requests[20].receivedAt - started).toBeGreaterThanOrEqual(2000);
});

test('an endpoint never has more requests open than its limit', async () => {
  const open = [];
  const receiver = await receivers.add(api, (_, response) => {
    if (receiver.requests.length <= 20) return 204;
    open.push(response);
  });

  await deliver(60);
  await eventually(() => expect(open).toHaveLength(4));
  const witness = await receivers.add(api);
  await deliver();
  await recordedAttempts(api, witness, 1);

  expect(open).toHaveLength(4);
});

test('a healthy endpoint gets everything while ten others hang on their first requests', async () => {
  const hanging = [];
  for (let count = 0; count < 10; count++) hanging.push(await receivers.add(api, () => undefined));
  const healthy = await receivers.add(api);

  await deliver(300);
  await recordedAttempts(api, healthy, 300);

  expect(hanging.map(({ requests }) => requests.length)).toEqual(Array(10).fill(2));
  expect(await metric(api, 'backlog{status="active"}')).toBe(3000);
  expect(await metric(api, 'oldest_due_seconds{status="active"}')).toBeGreaterThan(0);
});

test('deleting an endpoint ends its pending deliveries', async () => {
  const open = [];
  const doomed = await receivers.add(api, (_, response) => void open.push(response));
  await deliver(10);
  await eventually(() => expect(open).toHaveLength(2));

  await api.ok('DELETE', `/v1/webhooks/${doomed.id}`);
  for (const response of open) response.writeHead(500).end();
  const witness = await receivers.add(api, () => 500);
  await deliver();
  await recordedAttempts(api, witness, 3);

  expect(doomed.requests).toHaveLength(2);
});

test('no delivery is lost when the database drops every connection', async () => {
  let outage;
  const receiver = await receivers.add(api, () => {
    if (receiver.requests.length === 50) {
      outage = stack.database.query(
        `SELECT pg_terminate_backend(pid) FROM pg_stat_activity
         WHERE application_name = 'mailtrail' AND pid <> pg_backend_pid()`,
      );
    }
    return 204;
  });

  await deliver(400);
  await eventually(() => expect(receiver.events()).toHaveLength(400), 10_000);

  expect((await outage).length).toBeGreaterThan(0);
});

describe('old mail', () => {
  const log = (id, outcome, to) => [...submitted(id), outcome(id, to)].join('\n');
  const importing = (input, ...flags) =>
    runMailtrail(['import', '--url', stack.running.url, '--year', '2020', ...flags, '-'], {
      env: { MAILTRAIL_API_KEY: api.key },
      input,
    });

  test("a batch that mixes a backfill with live input marks only the backfill's observations", async () => {
    const seen = stack.watch(TOPICS.observations);
    const record = (text, isBackfill) => ({
      key: 'mx',
      value: Buffer.from(text),
      headers: { 'mailtrail-workspace': tenant.id, 'mailtrail-backfill': String(isBackfill) },
    });

    await stack.stream.publish(TOPICS.raw, [
      record(log('A1B2C3D4E1', sent, 'old@example.com'), true),
      record(log('A1B2C3D4E2', sent, 'live@example.com'), false),
      record(deliveryReport('old-mail@example.com'), true),
      record(deliveryReport('live-mail@example.com'), false),
    ]);

    await eventually(() => {
      const marks = seen
        .map(({ value }) => JSON.parse(value))
        .filter(({ workspace_id, event }) => workspace_id === tenant.id && event)
        .map(({ event, is_backfill = false }) => `${event.recipient} ${is_backfill}`);
      expect([...new Set(marks)]).toEqual([
        'old@example.com true',
        'live@example.com false',
        'old-mail@example.com true',
        'live-mail@example.com false',
      ]);
    });
  });

  test('a backfill is stored and suppresses, and no endpoint hears of it', async () => {
    const receiver = await receivers.add(api, undefined, {
      events: ['email.delivered', 'email.bounced', 'email_suppression.created'],
    });

    await importing(log('A1B2C3D4E1', bounced, 'old@example.com'), '--backfill');
    await importing(log('A1B2C3D4E2', bounced, 'live@example.com'));
    await recordedAttempts(api, receiver, 2);
    await drained();

    expect(await api.all('/v1/email/suppressions')).toHaveLength(2);
    expect(receiver.events().map(({ data }) => data.recipient ?? data.email)).toEqual([
      'live@example.com',
      'live@example.com',
    ]);
  });

  test('an import warns of it only where an endpoint would hear of it, and goes on', async () => {
    const fresh = log('A1B2C3D4E4', sent, 'bo@example.com').replace(
      /^Jun 10 \S+/gm,
      new Date().toISOString(),
    );
    const unheard = await importing(log('A1B2C3D4E1', sent, 'ann@example.com'));
    const receiver = await receivers.add(api);

    const heard = await importing(log('A1B2C3D4E2', sent, 'ann@example.com'));
    const marked = await importing(log('A1B2C3D4E3', bounced, 'cy@example.com'), '--backfill');
    const recent = await importing(fresh);

    expect([unheard, heard, marked, recent]).toMatchObject([
      { status: 0, stderr: '' },
      { status: 0, stderr: expect.stringMatching(/^warning: .* 2020-06-10.* --backfill.*\n$/) },
      { status: 0, stderr: '' },
      { status: 0, stderr: '' },
    ]);
    await recordedAttempts(api, receiver, 2);
  });

  test('a log that is followed cannot be a backfill', async () => {
    expect(await runMailtrail(['import', '--follow', '--backfill', '-'])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('--backfill first'),
    });
  });
});
