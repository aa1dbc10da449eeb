import { api as apiService } from '@mailtrail/apps/api';
import { OutageError, TOPICS, uuidOf } from '@mailtrail/events';
import { runServices } from '@mailtrail/platform';
import { eventually, refuseRows, TestRelay } from '@mailtrail/testing';
import {
  eventsOf,
  linksIn,
  MESSAGES,
  ONE_CLICK,
  reaches,
  send,
  someone,
  storiesOf,
  visit,
} from '../support/sending';
import { startStack } from '../support/stack';
import { listed } from '../support/suppressions';

const TARGET = 'https://shop.example/sale?a=1&b=2#top';
const HTML = `<body><a data-link-name="sale" href="${TARGET.replace('&', '&amp;')}">Sale</a>
<a href="{{unsubscribe_url}}">Leave</a></body>`;
const BROWSER = 'Mozilla/5.0 (X11; Linux x86_64; rv:140.0) Gecko/20100101 Firefox/140.0';

let relay, stack;
beforeAll(async () => {
  relay = await TestRelay.start();
  stack = await startStack({
    MAILTRAIL_SMTP_URL: relay.url,
    MAILTRAIL_TRUSTED_PROXIES: '127.0.0.1/32',
  });
});
afterAll(async () => {
  await stack.stop();
  await relay.stop();
});
afterEach(() => jest.restoreAllMocks());

async function delivered(fields = {}, to = someone()) {
  const tenant = await stack.tenant();
  const id = await send(tenant.api, { to: [to], html: HTML, ...fields });
  await reaches(tenant.api, id, 'delivered');
  const mail = await relay.mailTo(to);
  const [[open], [click], [leave]] = ['open', 'click', 'unsubscribe'].map((kind) =>
    linksIn(mail.html, kind),
  );
  const header = (name) => mail.headers.find(({ key }) => key === name)?.value;
  return { ...tenant, id, to, mail, header, open, click, leave };
}

test('a click leads to the URL that was sent, and says who came from where', async () => {
  const { api, id, click } = await delivered();
  // The proxy appends its client's address to whatever the client claimed.
  const headers = { 'user-agent': BROWSER, 'x-forwarded-for': '193.0.6.139, 8.8.8.8' };

  const answer = await visit(`${click}&utm_source=app`, { headers });
  await eventsOf(api, id, 'clicked');
  await visit(click, { headers: { 'user-agent': 'python-requests/2.32' } });

  expect([answer.status, answer.headers.get('location')]).toEqual([302, TARGET]);
  expect(await eventsOf(api, id, 'clicked', 2)).toMatchObject([
    { url: TARGET, link_name: 'sale', ip_address: '8.8.8.8', country: 'US', is_automated: false },
    { ip_address: '127.0.0.1', is_automated: true },
  ]);
});

test("the pixel marks a proxy's fetch, and AMP has links of its own", async () => {
  const { api, id, open, mail } = await delivered({ amp_html: HTML });
  const amp = Buffer.from(mail.attachments.find((part) => /amp/.test(part.mimeType)).content);

  const pixel = await visit(open, { headers: { 'user-agent': 'Mozilla/5.0' } });
  await eventsOf(api, id, 'opened');
  await visit(open, { method: 'HEAD' });
  await visit(linksIn(amp.toString(), 'open')[0], { headers: { 'user-agent': BROWSER } });
  await visit(linksIn(amp.toString(), 'click')[0]);

  expect(pixel.headers.get('content-type')).toBe('image/gif');
  expect(await eventsOf(api, id, 'clicked')).toMatchObject([{ is_amp: true }]);
  expect(await eventsOf(api, id, 'opened')).toMatchObject([
    { is_prefetched: true, is_amp: false },
    { is_prefetched: false, is_amp: true },
  ]);
});

test('a link that was not sent redirects nowhere and records nothing', async () => {
  const { api, id, to, open, click } = await delivered();
  const at = click.length - 10;
  const forged = [
    click.slice(0, at) + (click[at] === 'A' ? 'B' : 'A') + click.slice(at + 1),
    click.slice(0, at),
    click.replace(/\?.*/, ''),
    click.replace(/m=.*/, 'm=https://elsewhere.example/'),
    open.replace('/open', '/click'),
  ];

  for (const link of forged) {
    const { status, headers } = await visit(link);
    expect([status, headers.get('location')]).toEqual([404, null]);
  }
  expect((await visit(click.replace('/click', '/unsubscribe'), ONE_CLICK)).status).toBe(404);

  await api.settled();
  expect(await storiesOf(api, id)).toEqual({ [to]: ['accepted', 'processed', 'delivered'] });
});

test('after an unsubscribe, marketing mail is rejected and transactional mail goes', async () => {
  const tenant = await delivered({}, "o'neil&lt@example.com");
  const { api, id, to, leave } = tenant;

  const page = await (await visit(leave)).text();
  await api.settled();
  expect(page).toContain('<b>o&#39;neil&#38;lt@example.com</b>');
  expect(await listed(tenant)).toEqual([]);

  expect((await visit(leave, { ...ONE_CLICK, body: '' })).status).toBe(200);
  await eventsOf(api, id, 'unsubscribed');
  await eventually(async () => expect(await listed(tenant)).toEqual([`${to} unsubscribe`]));

  await reaches(api, await send(api, { to: [to] }), 'rejected');
  await reaches(api, await send(api, { to: [to], category: 'transactional' }), 'delivered');
  expect(relay.mailsTo(to)).toHaveLength(2);
});

test.each([
  ['urlencoded', new URLSearchParams()],
  ['multipart', new FormData()],
])('marketing mail has RFC 8058 headers, which take a %s POST', async (_, body) => {
  const { api, id, header } = await delivered();
  body.set('List-Unsubscribe', 'One-Click');

  const { status } = await visit(header('list-unsubscribe').slice(1, -1), { method: 'POST', body });

  expect([status, header('list-unsubscribe-post')]).toEqual([200, 'List-Unsubscribe=One-Click']);
  await eventsOf(api, id, 'list_unsubscribed');
});

test('transactional mail with tracking off goes as it was written', async () => {
  const html = `<p><a href="${TARGET}">Sale</a></p>`;

  const { mail, header } = await delivered({
    html,
    category: 'transactional',
    track_opens: false,
    track_clicks: false,
  });

  expect([mail.html.trim(), header('list-unsubscribe')]).toEqual([html, undefined]);
});

test('links work after all record of their message is gone', async () => {
  const tenant = await delivered();
  const { api, id, to, click, leave } = tenant;
  for (const place of ['sends WHERE id', 'messages WHERE id']) {
    await stack.database.query(`DELETE FROM ${place} = $1`, [uuidOf(id)]);
  }
  for (const table of ['recipients', 'events']) {
    await stack.database.query(`DELETE FROM ${table} WHERE email_id = $1`, [uuidOf(id)]);
  }
  expect((await api.call('GET', `${MESSAGES}/${id}`)).status).toBe(404);

  expect((await visit(click)).headers.get('location')).toBe(TARGET);
  await visit(leave, ONE_CLICK);

  await eventually(async () => expect(await listed(tenant)).toEqual([`${to} unsubscribe`]));
});

test.each([
  ['refuses', () => Promise.reject(new OutageError('Kafka', 'it is down'))],
  ['hangs', (recovery) => recovery.then(() => Promise.reject(new OutageError('Kafka', 'reset')))],
])('while the stream %s, mail goes out, and its visits are kept', async (_, trouble) => {
  const [{ api }, to] = [await stack.tenant(), someone()];
  let recover;
  const recovery = new Promise((resolve) => (recover = resolve));
  jest.spyOn(stack.stream, 'publish').mockImplementation(() => trouble(recovery));

  const id = await send(api, { to: [to], html: HTML });
  const { html } = await relay.mailTo(to);
  const statuses = [
    await visit(linksIn(html, 'open')[0]),
    await visit(linksIn(html, 'click')[0]),
    await visit(linksIn(html, 'unsubscribe')[0], ONE_CLICK),
  ].map(({ status }) => status);

  expect(statuses).toEqual([200, 302, 200]);
  expect(await api.get('/metrics')).toMatch(
    /^mailtrail_outbox_rows{outbox="observation_outbox"} [4-9]$/m,
  );
  jest.restoreAllMocks();
  recover();
  await eventually(async () =>
    expect((await storiesOf(api, id))[to].toSorted()).toEqual([
      'accepted',
      'clicked',
      'delivered',
      'list_unsubscribed',
      'opened',
      'processed',
    ]),
  );
});

test('an unsubscribe that waits for the stream stops marketing mail already', async () => {
  const [{ api, to, leave }, other] = [await delivered(), await stack.tenant()];
  jest.spyOn(stack.stream, 'publish').mockRejectedValue(new OutageError('Kafka', 'it is down'));
  await visit(leave, ONE_CLICK);

  const offer = await send(api, { to: [to.toUpperCase()], category: 'marketing' });
  const receipt = await send(api, { to: [to], category: 'transactional' });
  const foreign = await send(other.api, { to: [to], category: 'marketing' });
  await eventually(async () =>
    expect(
      await stack.database.query('SELECT FROM queued_sends WHERE id = ANY ($1)', [
        [offer, receipt, foreign].map(uuidOf),
      ]),
    ).toEqual([]),
  );
  jest.restoreAllMocks();

  await reaches(api, receipt, 'delivered');
  await reaches(other.api, foreign, 'delivered');
  await reaches(api, offer, 'rejected');
});

test('a click that the outbox cannot take goes straight to the stream', async () => {
  const { api, id, click } = await delivered();
  const allow = await refuseRows(
    stack.database,
    'INSERT ON observation_outbox',
    'true',
    'disk_full',
  );

  await visit(click);

  expect(await eventsOf(api, id, 'clicked').finally(allow)).toHaveLength(1);
});

test("a relay's log that overtakes the outbox still gives events with the send's tags", async () => {
  const [{ api }, to] = [await stack.tenant(), someone()];
  const published = stack.watch(TOPICS.events);
  const allow = await refuseRows(
    stack.database,
    'DELETE ON observation_outbox',
    'true',
    'disk_full',
  );
  const tags = [{ name: 'campaign', value: 'spring' }];
  const id = await send(api, { to: [to], tags });
  const { messageId, queueId } = await relay.mailTo(to);
  const line = (program, text) =>
    `${new Date().toISOString()} mta postfix/${program}[1]: ${queueId}: ${text}`;

  await api.ingest([
    line('cleanup', `message-id=${messageId}`),
    line('qmgr', 'from=<news@shop.example>, size=100, nrcpt=1 (queue active)'),
    line(
      'smtp',
      `to=<${to}>, relay=mx.example.com[192.0.2.1]:25, delay=1, dsn=2.0.0, status=sent (250 Ok)`,
    ),
  ]);

  const events = () =>
    published.map(({ value }) => JSON.parse(value)).filter((e) => e.recipient === to);
  await eventually(() =>
    expect(events().map(({ type }) => type)).toContain('email.delivered'),
  ).finally(allow);
  expect(events()).toMatchObject(events().map(() => ({ email_id: id, tags })));
});

test('a pixel that is called in a loop is recorded only so often', async () => {
  const { api, id, open } = await delivered();

  await Promise.all(Array.from({ length: 70 }, () => visit(open)));

  expect(await eventsOf(api, id, 'opened', 60)).toHaveLength(60);
});

test('X-Forwarded-For counts for nothing from a client that is no configured proxy', async () => {
  const { api, id, open } = await delivered();
  const settings = { ...stack.settings, trustedProxies: [] };
  const direct = await runServices([apiService], { ...stack, settings });

  await visit(open.replace(stack.running.url, direct.url), {
    headers: { 'x-forwarded-for': '8.8.8.8' },
  }).finally(() => direct.stop());

  expect(await eventsOf(api, id, 'opened')).toMatchObject([{ ip_address: '127.0.0.1' }]);
});
