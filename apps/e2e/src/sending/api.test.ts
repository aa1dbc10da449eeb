import { api as apiService } from '@mailtrail/apps/api';
import { holdUpProjector } from '@mailtrail/history/testing';
import { runServices } from '@mailtrail/platform';
import { ApiClient, eventually, observer, TestRelay } from '@mailtrail/testing';
import {
  birdClient,
  letter,
  MESSAGES,
  reaches,
  send,
  someone,
  storiesOf,
} from '../support/sending';
import { startStack } from '../support/stack';

const inAnHour = () => new Date(Date.now() + 3_600_000).toISOString();
const idsIn = async (api, query = '') => (await api.all(MESSAGES + query)).map(({ id }) => id);

let relay, stack;
beforeAll(async () => {
  relay = await TestRelay.start();
  stack = await startStack({ MAILTRAIL_SMTP_URL: relay.url, MAILTRAIL_SEND_QUEUE_LIMIT: '100' });
});
afterAll(async () => {
  await stack.stop();
  await relay.stop();
});

describe("Bird's client, unchanged,", () => {
  test('sends, gets and lists', async () => {
    const { api } = await stack.tenant();
    const { email } = birdClient(api);
    const [to, cc] = [someone(), someone()];
    const asked = {
      from: { email: 'news@shop.example', name: 'The "Shop", Inc.' },
      to: [{ email: to, name: 'Zoë' }],
      cc: [{ email: cc }],
      tags: [{ name: 'order', value: '7' }],
      metadata: { cart: { items: 2 } },
      track_clicks: false,
    };

    const sent = await email.send(letter({ ...asked, to: [`Zoë <${to}>`], cc: [cc] }));

    expect(sent).toMatchObject({ ...asked, status: 'accepted', accepted_count: 2 });
    await reaches(api, sent.id, 'delivered');
    const got = await email.get(sent.id);
    expect(got).toMatchObject({ ...asked, track_opens: true, delivered_count: 2 });
    expect((await email.list({ status: 'delivered' })).data).toEqual([got]);
  });

  test('sends a batch, and cancels the scheduled one in it', async () => {
    const { api } = await stack.tenant();
    const { email } = birdClient(api);
    const scheduled_at = inAnHour();

    const { data } = await email.sendBatch([
      letter({ to: [someone()], category: 'transactional' }),
      letter({ to: [someone()], scheduled_at }),
    ]);

    expect(data).toEqual([
      { id: expect.any(String), status: 'accepted', category: 'transactional' },
      { id: expect.any(String), status: 'accepted', category: 'marketing', scheduled_at },
    ]);
    const [now, later] = data.map(({ id }) => id);
    expect(await email.get(later)).toMatchObject({ status: 'scheduled', scheduled_at });
    expect(await idsIn(api, '?status=scheduled')).toEqual([later]);

    await email.cancel(later);

    expect(await email.get(later)).toMatchObject({ status: 'canceled', accepted_count: 0 });
    expect(await idsIn(api, '?status=canceled')).toEqual([later]);
    expect(await idsIn(api, '?status=scheduled')).toEqual([]);
    for (const id of [now, later]) {
      await expect(email.cancel(id)).rejects.toMatchObject({ statusCode: 409 });
    }
  });
});

test('a scheduled message goes at its time, and a canceled one never', async () => {
  const { api } = await stack.tenant();
  const [kept, withdrawn] = [someone(), someone()];
  const scheduled_at = new Date(Date.now() + 2500).toISOString();
  const canceled = await send(api, { to: [withdrawn], scheduled_at });
  await api.ok('POST', `${MESSAGES}/${canceled}/cancel`);

  const id = await send(api, { to: [kept], scheduled_at });

  const { delivered_at } = await reaches(api, id, 'delivered');
  expect(delivered_at >= scheduled_at).toBe(true);
  expect(relay.asked).not.toContain(withdrawn);
  expect(await storiesOf(api, canceled)).toEqual({});
});

test('a send can be read and found at once, however far behind the projector is', async () => {
  const { api } = await stack.tenant();
  const to = someone();

  await stack.database.transaction(async (sql) => {
    await holdUpProjector(sql);
    const id = await send(api, { to: [to], tags: [{ name: 'order', value: '7' }] });

    const { message_id_header, ...message } = await api.get(`${MESSAGES}/${id}`);
    expect(message).toMatchObject({ status: 'accepted', accepted_count: 1, to: [{ email: to }] });
    expect(await api.all(`${MESSAGES}/${id}/events`)).toEqual([]);
    const hits = ['status=accepted', `to=${to.toUpperCase()}`, 'from=news@shop.example'];
    for (const query of [...hits, 'tag=order:7', `message_id_header=${message_id_header}`]) {
      expect(await idsIn(api, `?${query}`)).toEqual([id]);
    }
    const misses = ['status=delivered', 'category=transactional', 'queue_id=1', 'to=a@b'];
    for (const query of [...misses, 'tag=order:8', 'message_id_header=a@b']) {
      expect(await idsIn(api, `?${query}`)).toEqual([]);
    }
  });
});

test('sends and logged messages page as one list, in which each appears once', async () => {
  const tenant = await stack.tenant();
  const { api } = tenant;
  const newestFirst = [];
  for (const isSend of [true, false, false, false, true, true, true, false, true]) {
    if (isSend) {
      newestFirst.unshift(await send(api, { to: [someone()] }));
      await reaches(api, newestFirst[0], 'delivered');
    } else {
      const seen = observer(tenant.id, { accepted_at: new Date().toISOString() })('email.accepted');
      newestFirst.unshift(seen.email_id);
      await tenant.observe(seen);
    }
  }

  const pages = [await api.get(`${MESSAGES}?limit=2`)];
  while (pages.at(-1).next_cursor) {
    pages.push(await api.get(`${MESSAGES}?limit=2&starting_after=${pages.at(-1).next_cursor}`));
  }

  expect(pages.flatMap(({ data }) => data.map(({ id }) => id))).toEqual(newestFirst);
  for (const [index, { prev_cursor }] of pages.slice(1).entries()) {
    const back = await api.get(`${MESSAGES}?limit=2&ending_before=${prev_cursor}`);
    expect(back.data).toEqual(pages[index].data);
  }

  const id = await send(api, { to: [someone()] });
  const fresh = await api.get(`${MESSAGES}?ending_before=${pages[0].refresh_cursor}`);
  expect(fresh.data).toMatchObject([{ id }]);
  await reaches(api, id, 'delivered');
  expect((await api.get(`${MESSAGES}?ending_before=${fresh.refresh_cursor}`)).data).toEqual([]);
});

test('a send that is repeated with its Idempotency-Key, also concurrently, goes once', async () => {
  const { api } = await stack.tenant();
  const to = someone();
  const post = () => api.call('POST', MESSAGES, letter({ to: [to] }), { 'idempotency-key': 'k1' });

  const answers = await Promise.all(Array.from({ length: 10 }, post));
  const repeat = await post();

  expect(repeat.status).toBe(202);
  expect(repeat.headers.get('idempotency-replay')).toBe('true');
  for (const { status, body } of answers) {
    expect(status === 202 ? body.id : status).toBe(status === 202 ? repeat.body.id : 409);
  }
  await reaches(api, repeat.body.id, 'delivered');
  expect(await idsIn(api)).toEqual([repeat.body.id]);
  expect(relay.mailsTo(to)).toHaveLength(1);
});

test.each([
  ['header injection', { subject: 'Hi\r\nBcc: x@example.com' }, 422, 'messages.1.subject'],
  ['a bad address', { cc: ['ann@example.com', 'ann@'] }, 422, 'messages.1.cc.1'],
  ['an oversized body', { html: 'x'.repeat(21 * 2 ** 20) }, 413, 'messages.1.html'],
])('%s is refused by name, and nothing of its batch is queued', async (_, fault, status, param) => {
  const { api } = await stack.tenant();
  const messages = [letter({ to: [someone()] }), letter({ to: [someone()], ...fault })];

  const answer = await api.call('POST', '/v1/email/batches', { messages });

  expect(answer).toMatchObject({ status, body: { error: { details: [{ param }] } } });
  expect(await idsIn(api)).toEqual([]);
});

test("another workspace's send can be neither read nor canceled, and a key needs the scope", async () => {
  const [owner, other] = [await stack.tenant(), await stack.tenant()];
  const reader = await stack.tenant(['read']);
  const id = await send(owner.api, { to: [someone()], scheduled_at: inAnHour() });

  expect((await other.api.call('GET', `${MESSAGES}/${id}`)).status).toBe(404);
  expect((await other.api.call('POST', `${MESSAGES}/${id}/cancel`)).status).toBe(404);
  expect(await idsIn(other.api)).toEqual([]);
  expect((await reader.api.call('POST', MESSAGES, letter({ to: [someone()] }))).status).toBe(403);
  await reaches(owner.api, id, 'scheduled');
});

test('a full queue takes no more until there is room', async () => {
  const { api } = await stack.tenant();
  const later = letter({ to: [someone()], scheduled_at: inAnHour() });
  const { data } = await api.ok('POST', '/v1/email/batches', { messages: Array(100).fill(later) });

  const { status, body } = await api.call('POST', MESSAGES, later);

  expect([status, body.error.message]).toEqual([503, expect.stringContaining('SEND_QUEUE_LIMIT')]);
  await api.ok('POST', `${MESSAGES}/${data[0].id}/cancel`);
  await api.ok('POST', MESSAGES, later);
});

test('with no relay, a send fails and names the setting', async () => {
  const { api } = await stack.tenant();
  const settings = { ...stack.settings, smtpUrl: undefined };
  const bare = await runServices([apiService], { ...stack, settings });

  const { status, body } = await new ApiClient(bare.url, api.key)
    .call('POST', MESSAGES, letter({ to: [someone()] }))
    .finally(() => bare.stop());

  expect([status, body.error.message]).toEqual([
    503,
    expect.stringContaining('MAILTRAIL_SMTP_URL'),
  ]);
  expect(await idsIn(api)).toEqual([]);
});

test('the content is deleted once the last copy is done with, or the send is canceled', async () => {
  const { api } = await stack.tenant();
  const text = 'Your code is 314159.';
  const kept = () =>
    stack.database.query('SELECT FROM queued_sends WHERE strpos(content, $1) > 0', [text]);
  const later = await send(api, { to: [someone()], text, scheduled_at: inAnHour() });
  expect(await kept()).toHaveLength(1);

  await send(api, { to: Array.from({ length: 20 }, someone), text });
  await api.ok('POST', `${MESSAGES}/${later}/cancel`);

  await eventually(async () => expect(await kept()).toEqual([]));
});
