import { api as apiService } from '@mailtrail/apps/api';
import { newId } from '@mailtrail/events';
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

describe('a key that is limited to a subaccount', () => {
  let whole, acme, foreignIds, shared;
  const statusOf = async (api, id) => (await api.get(`${MESSAGES}/${id}`)).status;

  // All that is not Acme's has the word "foreign" in it, and all of them write to one address.
  beforeAll(async () => {
    const tenant = await stack.tenant();
    [whole, acme] = [tenant.api, await tenant.keyFor({ subaccountId: 'Acme' })];
    shared = someone();
    const foreign = {
      to: [shared, 'foreign@foreign.example'],
      from: 'foreign@foreign.example',
      subject: 'Your foreign order',
      template_id: 'foreign',
      tags: [{ name: 'foreign', value: 'foreign' }],
    };
    const [later, other] = [{ scheduled_at: inAnHour() }, { subaccount_id: 'acme' }];
    const sent = [{}, other, later, { ...other, ...later }];
    foreignIds = await Promise.all(sent.map((more) => send(whole, { ...foreign, ...more })));
    for (const id of [...foreignIds.slice(0, 2), await send(acme, { to: [shared] })]) {
      await reaches(whole, id, 'delivered');
    }
    const logged = observer(tenant.id, {
      accepted_at: new Date(Date.now() - 60_000).toISOString(),
      labels: { subaccount_id: 'foreign' },
    })('email.bounced', {
      recipient: shared,
      detail: { bounce_type: 'hard', bounce_description: '550 foreign', sending_ip: '192.0.2.9' },
    });
    foreignIds.push(logged.email_id);
    await tenant.observe(logged);
    await eventually(async () =>
      expect((await whole.get(`/v1/email/addresses/${shared}`)).suppressions).toHaveLength(1),
    );
  });

  test("finds no trace of other mail in any route's answer", async () => {
    const { paths } = await whole.get('/openapi.json');
    const stats = Object.keys(paths).filter((path) => path.startsWith('/v1/email/stats/'));
    const search = `/api/v1/events/message?to=${inAnHour()}`;
    const routes = [
      MESSAGES,
      `${MESSAGES}?to=${shared}`,
      `${MESSAGES}?status=scheduled`,
      `${MESSAGES}?subaccount_id=acme`,
      `/v1/email/addresses/${shared}`,
      '/v1/email/recipients?q=order',
      '/v1/email/recipients?format=csv',
      '/v1/email/recipients?subaccount_id=acme',
      search,
      `${search}&subaccounts=acme,foreign`,
      ...stats.flatMap((path) => [path, `${path}?format=csv`]),
    ];
    const traces = new RegExp(['foreign', 'acme', '192.0.2.9', ...foreignIds].join('|'));

    for (const route of routes) {
      expect([route, JSON.stringify(await acme.get(route))]).toEqual([
        route,
        expect.not.stringMatching(traces),
      ]);
    }
    expect(await idsIn(acme)).toEqual(await idsIn(whole, '?subaccount_id=Acme'));
    expect(await acme.get('/v1/email/recipients')).toMatchObject({ total_count: 1 });
    expect(await acme.get(`/v1/email/addresses/${shared}`)).toMatchObject({
      blocked: { marketing: true },
      counts: { total: 1 },
      last_bounced_at: null,
    });
    expect(await acme.get(search)).toMatchObject({ total_count: 2 });
    expect(await acme.get('/v1/email/stats/summary')).toMatchObject({
      sends_accepted: 1,
      delivery: { delivered: 1, bounced: 0 },
    });
    const { data } = await whole.get('/v1/email/stats/subaccounts');
    expect(data.map((row) => [row.subaccount_id, row.delivery.delivered]).sort()).toEqual([
      ['Acme', 1],
      ['acme', 2],
      ['foreign', 0],
    ]);
  });

  test('gets for any other id what it gets for one that does not exist, and cancels only its own', async () => {
    const ask = (id) =>
      Promise.all(
        ['GET ', 'GET /recipients', 'GET /events', 'POST /cancel'].map(async (route) => {
          const [method, rest] = route.split(' ');
          const { status, body } = await acme.call(method, `${MESSAGES}/${id}${rest}`);
          return [status, body.error.message];
        }),
      );
    const missing = await ask(newId('em'));
    const own = await send(acme, { to: [someone()], scheduled_at: inAnHour() });

    for (const id of foreignIds) expect(await ask(id)).toEqual(missing);
    await acme.ok('POST', `${MESSAGES}/${own}/cancel`);

    expect(missing.map(([status]) => status)).toEqual([404, 404, 404, 404]);
    expect([await statusOf(whole, foreignIds[3]), await statusOf(acme, own)]).toEqual([
      'scheduled',
      'canceled',
    ]);
  });

  test('sends under its own subaccount, and is refused any other', async () => {
    const batch = (...each) =>
      acme.call('POST', '/v1/email/batches', {
        messages: each.map((more) =>
          letter({ to: [someone()], scheduled_at: inAnHour(), ...more }),
        ),
      });
    const before = await idsIn(whole);

    for (const [param, more] of [
      ['subaccount_id', { subaccount_id: 'acme' }],
      ['headers.x-MAILTRAIL-subaccount', { headers: { 'x-MAILTRAIL-subaccount': 'acme' } }],
    ]) {
      expect(await batch({}, more)).toMatchObject({
        status: 403,
        body: {
          error: { message: `messages.1.${param}: you can send only for the subaccount "Acme"` },
        },
      });
    }
    expect(await idsIn(whole)).toEqual(before);

    for (const { id } of (await batch({}, { subaccount_id: 'Acme' })).body.data) {
      expect((await acme.get(`${MESSAGES}/${id}`)).labels.subaccount_id).toBe('Acme');
    }
  });

  test('leaves an audit entry for each export', async () => {
    await acme.get('/v1/email/recipients?format=csv&status=delivered');
    await acme.get('/v1/email/stats/tags?format=csv');

    const entries = await stack.database.query(
      `SELECT action, subject FROM audit_entries WHERE subaccount_id = 'Acme' ORDER BY at DESC LIMIT 2`,
    );
    expect(entries).toEqual([
      { action: 'statistics.exported', subject: 'tags' },
      { action: 'recipients.exported', subject: 'recipients' },
    ]);
  });
});
