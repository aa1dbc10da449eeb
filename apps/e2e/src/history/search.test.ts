import { newId, uuidOf } from '@mailtrail/events';
import { resultSchema } from '@mailtrail/history';
import { holdUpQueries, passDays } from '@mailtrail/history/testing';
import { observer } from '@mailtrail/testing';
import SparkPost from 'sparkpost';
import { follow, project, SEARCH } from '../support/history';
import { startStack } from '../support/stack';

let stack;
beforeAll(async () => (stack = await startStack({ MAILTRAIL_QUERY_TIMEOUT: '4s' })));
afterAll(() => stack.stop());

const typesIn = ({ results }) => results.map(({ type }) => type);
const resultsIn = (pages) => pages.flatMap(({ results }) => results);

/** A workspace with one delivered message for each set of facts. */
async function withMessages(...messages) {
  const tenant = await stack.tenant();
  const observations = messages.map(({ recipient, detail, ...facts }) =>
    observer(tenant.id, facts)('email.delivered', { recipient, detail }),
  );
  await project(stack, ...observations);
  const find = async (filters) =>
    (await tenant.api.get(`${SEARCH}&events=delivery&${new URLSearchParams(filters)}`)).results;
  return { ...tenant, observations, find };
}

test('a result has the flat fields and the nested objects that are known', async () => {
  const { id, api } = await stack.tenant();
  const see = observer(id, {
    from: 'bounces@shop.example',
    subject: 'Hello',
    size_bytes: 1337,
    tags: [{ name: 'plan', value: 'free' }],
    metadata: { cart: [1] },
    labels: { header_from: 'news@Brand.example', campaign_id: 'spring' },
  });
  const attempt = {
    sending_ip: '192.0.2.1',
    remote_ip: '198.51.100.7',
    remote_host: 'aspmx.l.google.com',
  };
  const failure = { bounce_class: 10, bounce_code: '550', bounce_description: 'No such user' };
  await project(
    stack,
    see('email.deferred'),
    see('email.delivered', { after: 2, detail: attempt }),
    see('email.clicked', { after: 3, detail: { url: 'https://shop.example/', country: 'DE' } }),
    see('email.bounced', { after: 4, recipient: 'root', detail: failure }),
  );

  const { results, links } = await api.get(SEARCH);
  const ofType = (wanted) => results.find(({ type }) => type === wanted);
  expect(results.map((result) => resultSchema.parse(result))).toEqual(results);
  expect(links).toEqual({});
  expect(ofType('delivery')).toMatchObject({
    timestamp: '2026-06-10T14:00:02.000Z',
    rcpt_to: 'ann@example.com',
    friendly_from: 'news@Brand.example',
    msg_from: 'bounces@shop.example',
    sending_domain: 'brand.example',
    campaign_id: 'spring',
    rcpt_tags: ['plan:free'],
    rcpt_meta: { cart: [1] },
    num_retries: '1',
    delivery: { destination_ip: '198.51.100.7', attempt_num: 2 },
  });
  expect(ofType('injection')).toMatchObject({
    msg_size: '1337',
    injection: { message_size: 1337 },
  });
  expect(ofType('initial_click')).toMatchObject({
    mailbox_provider: 'Gmail',
    click: { target_link_url: 'https://shop.example/', geo_ip: { country: 'DE' } },
  });
  expect(ofType('bounce')).toMatchObject({
    raw_rcpt_to: 'root',
    bounce_class: '10',
    error_message: 'No such user',
    bounce: { bounce_class: 10, error_code: '550' },
  });
  expect(ofType('bounce')).not.toHaveProperty('rcpt_to');
  for (const result of results) {
    expect((await api.get(`${SEARCH}&event_ids=${result.event_id}`)).results).toEqual([result]);
  }
});

test('a queue id finds its message, and an exact filter nothing that is only alike', async () => {
  const { find } = await withMessages(
    { subject: 'a', recipient: 'ann@Bücher.example', queue_ids: ['4F1A', '77C0'] },
    { subject: 'b', recipient: 'bo@mail.bücher.example', queue_ids: ['4F1AB'] },
    { subject: 'c', recipient: 'cy@yahoo.com' },
    { subject: 'd', recipient: 'di@yahoo.co.jp' },
  );
  const subjects = async (filters) => (await find(filters)).map(({ subject }) => subject).sort();

  expect(await subjects({ queue_ids: '4F1A' })).toEqual(['a']);
  expect(await subjects({ queue_ids: '77C0,4F1AB' })).toEqual(['a', 'b']);
  expect(await subjects({ recipient_domains: 'bücher.example' })).toEqual(['a', 'b']);
  expect(await subjects({ exact_recipient_domains: 'BÜCHER.example' })).toEqual(['a']);
  expect(await subjects({ exact_recipient_domains: 'xn--bcher-kva.example' })).toEqual(['a']);
  expect(await subjects({ mailbox_providers: 'yahoo' })).toEqual(['c', 'd']);
  expect(await subjects({ exact_mailbox_providers: 'yahoo' })).toEqual(['c']);
});

test('the default window is from a day ago to a minute ago', async () => {
  const ago = (minutes) => ({
    accepted_at: new Date(Date.now() - minutes * 60_000).toISOString(),
    subject: `${minutes}`,
  });
  const { api } = await withMessages(ago(-5), ago(5), ago(1430), ago(1450));
  const { results } = await api.get('/api/v1/events/message?events=injection');
  expect(results.map(({ subject }) => subject)).toEqual(['5', '1430']);
});

test('wildcards, quotes, NUL and long words are just text', async () => {
  const subjects = ['%', "o'brien", '"a"', 'back\\slash', '{x}', '*', 'a\ufffdb', 'é'.repeat(300)];
  const { find } = await withMessages(...subjects.map((subject) => ({ subject })));

  for (const subject of subjects) {
    const found = await find({ subjects: subject.replace('\ufffd', '\0') });
    expect(found.map((result) => result.subject)).toEqual([subject]);
  }
  expect(await find({ subjects: '_' })).toEqual([]);
  expect(await find({ recipients: '%@example.com', messages: '\0', event_ids: "'" })).toEqual([]);
});

test('another delimiter lets a value hold a comma', async () => {
  const { find } = await withMessages(
    { subject: 'one,two' },
    { subject: 'one' },
    { subject: 'six' },
  );
  const found = await find({ subjects: 'one,two|six', delimiter: '|' });
  expect(found.map(({ subject }) => subject).sort()).toEqual(['one,two', 'six']);
});

test('an international domain is found in either spelling', async () => {
  const { find } = await withMessages({ recipient: 'ann@Bücher.example' }, {});
  for (const value of ['BÜCHER', 'xn--bcher-kva.example']) {
    expect(await find({ recipient_domains: value })).toHaveLength(1);
  }
  expect(await find({ recipients: 'ann@xn--bcher-kva.example' })).toHaveLength(1);
});

test("a message is found by its id, its Message-ID or its source's id", async () => {
  const named = { message_id_header: 'a@shop.example', labels: { source_message_id: '0044' } };
  const { find, observations } = await withMessages(named, {});
  for (const messages of [observations[0].email_id, '<a@shop.example>', '0044']) {
    expect(await find({ messages })).toMatchObject([{ message_id: observations[0].email_id }]);
  }
});

test('filters hold when thousands of messages match, and one page can take them all', async () => {
  const messages = Array.from({ length: 2600 }, (_, index) => ({
    subject: index < 30 ? 'rare' : 'common word',
    recipient: index % 100 === 0 ? 'ann@other.example' : 'ann@gmail.com',
  }));
  const { api } = await withMessages(...messages);
  const page = await api.get(
    `${SEARCH}&subjects=word common&mailbox_providers=gmail&per_page=10000`,
  );
  expect(page.total_count).toBe(2 * (2570 - 25));
  expect(new Set(page.results.map((result) => result.event_id)).size).toBe(page.total_count);
});

describe('paging', () => {
  test('the pages are the same from the first on and from the last back', async () => {
    const { api } = await withMessages({}, {}, {}, {});
    const forward = await follow(api, `${SEARCH}&per_page=3`);
    const backward = await follow(api, forward[0].links.last, 'previous');

    expect(forward.map(({ links }) => Object.keys(links).join())).toEqual([
      'first,next,last',
      'first,previous,next,last',
      'first,previous,last',
    ]);
    expect(backward.reverse()).toEqual(forward);
    expect(await api.get(forward[2].links.first)).toEqual(forward[0]);
  });

  test('a walk neither repeats nor drops a result while events arrive and are corrected', async () => {
    const { id, api } = await stack.tenant();
    const see = observer(id);
    const bounce = see('email.bounced', { after: 90 });
    await project(
      stack,
      bounce,
      see('email.deferred', { after: 50 }),
      see('email.opened', { after: 40 }),
    );
    const before = await api.get(SEARCH);
    const first = await api.get(`${SEARCH}&per_page=1`);

    await project(stack, see('email.bounced', { after: 30 }), see('email.opened', { after: 20 }));
    await passDays(stack, 1);
    await project(stack, see('email.delivered', { after: 10 }));
    const walked = resultsIn([first, ...(await follow(api, first.links.next))]);

    const outline = (results) => results.map((r) => [r.event_id, r.type, r.timestamp]);
    expect(outline(walked)).toEqual(outline(before.results));
    expect(typesIn(await api.get(SEARCH)).join(' ')).toBe(
      'delay open out_of_band initial_open open delivery injection',
    );
  });

  test('a cursor is refused with other filters, and in another workspace', async () => {
    const [{ api }, stranger] = [await withMessages({}), await stack.tenant()];
    const { next } = (await api.get(`${SEARCH}&per_page=1`)).links;
    for (const answer of [
      await api.call('GET', `${next}&subjects=a`),
      await stranger.api.call('GET', next),
    ]) {
      expect(answer).toMatchObject({ status: 400, body: { errors: [{ param: 'cursor' }] } });
    }
  });

  test('a URI may have 4,096 characters and its links still work, but one more gets 414', async () => {
    const { api } = await withMessages({});
    const longest = `${SEARCH}&per_page=1&recipients=ann@example.com,`.padEnd(4096, 'x');
    expect(await follow(api, longest)).toHaveLength(2);
    expect(await api.call('GET', `${longest}x`)).toMatchObject({
      status: 414,
      body: { errors: [{ code: 'uri_too_long' }] },
    });
  });
});

describe('refusals', () => {
  test.each([
    ['from=yesterday', 'from'],
    ['to=2026-02-30T00:00:00Z', 'to'],
    ['from=2026-02-02T00:00&to=2026-02-01T00:00', 'from'],
    ['per_page=0', 'per_page'],
    ['per_page=10001', 'per_page'],
    ['cursor=abc', 'cursor'],
    ['events=delivery,sent', 'events'],
    ['bounce_classes=hard', 'bounce_classes'],
    ['ab_test_versions=1', 'ab_tests'],
    ['recipients=', 'recipients'],
    ['subjects=a&subjects=b', 'subjects'],
    ['delimiter=', 'delimiter'],
    ['recipient=a', 'recipient'],
  ])('%s gets a 400 that names %s', async (query, param) => {
    const { api } = await stack.tenant();
    const { status, body } = await api.call('GET', `/api/v1/events/message?${query}`);
    const message = expect.stringMatching(`^${param}: `);
    expect([status, body]).toEqual([
      400,
      { errors: [{ code: 'invalid_parameter', message, param }] },
    ]);
  });

  test("a key comes in three forms, and opens only its own workspace's path", async () => {
    const { id, api } = await stack.tenant();
    const call = (workspace, authorization) =>
      api.call('GET', `/api/workspaces/${workspace}/reach/events/message`, undefined, {
        authorization,
      });
    const answers = await Promise.all([
      call(id, `AccessKey ${api.key}`),
      call(uuidOf(id), `Bearer ${api.key}`),
      call(uuidOf(id), api.key),
      call(id, 'AccessKey wrong'),
      call(newId('ws'), api.key),
      call('mine', api.key),
    ]);
    expect(answers.map(({ status, body }) => body.errors?.[0].code ?? status)).toEqual([
      200,
      200,
      200,
      'invalid_key',
      'not_found',
      'invalid_parameter',
    ]);
  });

  test('a query that passes the time limit is cancelled, and says so', async () => {
    const { api } = await stack.tenant();
    const [search, stats] = await stack.database.transaction(async (sql) => {
      await holdUpQueries(sql);
      return Promise.all([api.call('GET', SEARCH), api.call('GET', '/v1/email/stats/daily')]);
    });
    expect(search).toMatchObject({ status: 503, body: { errors: [{ code: 'query_timeout' }] } });
    expect(stats).toMatchObject({ status: 503, body: { error: { code: 'query_timeout' } } });
  });
});

test("SparkPost's client searches, and reads a refusal", async () => {
  const { api } = await withMessages({ subject: 'one' }, { subject: 'two' }, { subject: 'six' });
  const { events } = new SparkPost(api.key, { origin: api.url });
  const window = { from: '2026-06-10T00:00', to: '2026-06-11T00:00' };

  const found = await events.searchMessage({
    ...window,
    events: ['delivery', 'bounce'],
    subjects: ['one', 'two'],
  });
  expect([found.total_count, typesIn(found)]).toEqual([2, ['delivery', 'delivery']]);
  await expect(events.searchMessage({ per_page: 0 })).rejects.toMatchObject({
    statusCode: 400,
    errors: [{ param: 'per_page' }],
  });
});
