import { freePort, LOCKS, SessionLock } from '@mailtrail/database';
import { TOPICS, uuidOf } from '@mailtrail/events';
import { NOTHING_CORRECTED, passDays, readModels } from '@mailtrail/history/testing';
import { jsonRecord } from '@mailtrail/stream';
import {
  bounced,
  deferred,
  eventually,
  feedbackReport,
  observer,
  runMailtrail,
  sent,
  startDns,
  submitted,
  syslog,
  TestRelay,
} from '@mailtrail/testing';
import { findText } from '../support/find-text';
import { closedHours, Persona } from '../support/outreach';
import { ALLOW_LOOPBACK, Receivers } from '../support/receivers';
import {
  eventsOf,
  letter,
  linksIn,
  MESSAGES,
  ONE_CLICK,
  reaches,
  send,
  storiesOf,
  visit,
} from '../support/sending';
import { startStack } from '../support/stack';

const SUMMARY = '/v1/email/stats/summary?from=2026-06-01&to=2026-06-30';
const receivers = new Receivers();
let stack, relay, dns;

beforeAll(async () => {
  [relay, dns] = await Promise.all([TestRelay.start(), startDns()]);
  stack = await startStack({
    ...ALLOW_LOOPBACK,
    MAILTRAIL_SMTP_URL: relay.url,
    MAILTRAIL_DNS_SERVERS: dns.address,
    MAILTRAIL_SOFT_BOUNCE_LIMIT: '5',
    MAILTRAIL_WEBHOOK_RETRY_DELAYS: '1h',
  });
});
afterAll(async () => {
  await receivers.stop();
  await Promise.all([stack.stop(), relay.stop(), dns.stop()]);
});

const placesOf = (pattern) => findText(stack.database, stack.secrets, pattern);

async function erase(api, email) {
  return completed(api, await api.ok('POST', '/v1/erasures', { email }));
}

function completed(api, { id }) {
  return eventually(async () => {
    const erasure = await api.get(`/v1/erasures/${id}`);
    expect(erasure.status).toBe('completed');
    return erasure;
  });
}

describe('an address that has been through every feature', () => {
  const [ADDRESS, SHOUTED] = ['zelda.quux@example.com', 'Zelda.Quux@EXAMPLE.com'];
  const NAME = /zelda|quux/i;
  const quoting = { text: `250 OK, forwarded to <${SHOUTED}>` };
  const LOG = [
    ...submitted('AAAAAA01'),
    syslog(
      'postfix/cleanup',
      `AAAAAA01: warning: header Subject: For ${SHOUTED} from app[192.0.2.10]; from=<news@shop.example>`,
    ),
    deferred('AAAAAA01', SHOUTED),
    sent('AAAAAA01', 'bo@example.com', quoting),
    sent('AAAAAA01', 'cy@example.com', { origTo: ADDRESS }),
    ...submitted('AAAAAA02'),
    bounced('AAAAAA02', ADDRESS),
    ...submitted('AAAAAA03', { from: SHOUTED, messageId: ADDRESS }),
    sent('AAAAAA03', 'bo@example.com'),
    ...submitted('AAAAAA04', { from: `list-${ADDRESS.replace('@', '=')}@shop.example` }),
    sent('AAAAAA04', 'bo@example.com'),
  ];
  let tenant, api, sales, shared, scheduled, before, erasure;

  async function observeIt() {
    const tags = [{ name: 'user', value: SHOUTED }];
    await tenant.observe(
      observer(tenant.id, { tags })('email.delivered', { recipient: 'di@example.com' }),
    );
    for (const days of [1, 10]) await passDays(stack, days);

    const see = observer(tenant.id, {
      accepted_at: '2026-06-20T14:00:00.000Z',
      tags,
      metadata: { [ADDRESS]: [`mailto:${ADDRESS}`] },
      labels: { campaign_id: ADDRESS, ip_pool: ADDRESS },
    });
    const failure = {
      bounce_type: 'soft',
      bounce_description: `${SHOUTED} is full`,
      sending_ip: '192.0.2.1',
    };
    const url = `https://shop.example/?friend=${encodeURIComponent(ADDRESS)}`;
    const bounces = (after) =>
      [ADDRESS, 'bo@example.com'].map((recipient) =>
        see('email.bounced', { recipient, detail: failure, after }),
      );
    await tenant.observe(
      ...bounces(9),
      see('email.clicked', { recipient: 'cy@example.com', detail: { url } }),
    );
    await tenant.observe(...bounces(5));
  }

  async function ingestIt() {
    await api.ingest([...LOG, `a line about ${SHOUTED}`]);
    await api.ingest([feedbackReport(null, { subject: `For ${ADDRESS}` })]);
    await stack.stream.publish(TOPICS.observations, [jsonRecord(ADDRESS, { broken: ADDRESS })]);
  }

  async function sendToIt() {
    const to = [{ email: SHOUTED, name: 'Zelda Quux' }, 'eve@example.com'];
    const fields = {
      to,
      subject: `Hello ${ADDRESS}`,
      text: `Sent to ${ADDRESS}`,
      reply_to: [ADDRESS],
    };
    const post = (key, more) =>
      api.call('POST', MESSAGES, letter({ ...fields, ...more }), { 'idempotency-key': key });
    relay.refuse('eve@example.com', `452 4.2.2 the box that is shared with ${ADDRESS} is full`);
    shared = (await post('first')).body.id;
    await eventsOf(api, shared, 'delivered');
    await eventsOf(api, shared, 'deferred');
    const scheduled_at = new Date(Date.now() + 3_600_000).toISOString();
    scheduled = (await post(`welcome:${ADDRESS}`, { to: [to[0], 'flo@example.com'], scheduled_at }))
      .body.id;
    await post('alone', { to: [to[0]], scheduled_at });
  }

  async function writeToIt() {
    const nowhere = `imap://a:b@127.0.0.1:${await freePort()}`;
    sales = await new Persona(api, { smtpUrl: relay.url, imapUrl: () => nowhere }).create();
    await sales.addMailbox();
    await sales.deliver({ to: ADDRESS });
    await sales.patch('/scheduling', closedHours());
    await sales.send({ to: ADDRESS });
    await sales.send({
      to: 'gus@example.com',
      subject: `From ${SHOUTED}`,
      text: `${ADDRESS} sent me.`,
    });
  }

  beforeAll(async () => {
    tenant = await stack.tenant();
    api = tenant.api;
    const echo = ({ body }, response) => void response.writeHead(400).end(body);
    await receivers.add(api, echo, { events: ['email.bounced', 'email_suppression.created'] });
    for (const step of [sendToIt, writeToIt]) await step();
    await observeIt();
    await ingestIt();
    await api.get(`/v1/email/suppressions/export?q=${SHOUTED}`);
    await eventually(async () => {
      before = await placesOf(NAME);
      expect(before).toEqual(
        expect.arrayContaining([
          'dead_letters.key',
          'label_samples.mail',
          'webhook_attempts.response_body',
        ]),
      );
    });
    // As if the sender had stopped between recording an outcome and publishing it.
    await stack.database.query('INSERT INTO observation_outbox (event) VALUES ($1)', [
      observer(tenant.id)('email.processed', { recipient: ADDRESS }),
    ]);
    erasure = await erase(api, ` ${SHOUTED} `);
  });

  test('is then in no column of any table but the suppression list', async () => {
    // The stream is left out, since it trims itself now and then.
    const tables = new Set(before.map((place) => place.split('.')[0]));
    expect([...tables].filter((table) => table !== 'log_batches').join(' ')).toBe(
      [
        'audit_entries bounce_evidence correlation_state dead_letters events idempotency_keys',
        'identity_events label_samples line_counts messages',
        'outreach_conversations outreach_messages outreach_pending outreach_recipients queued_copies queued_sends',
        'recipients rollups sends superseded_events suppressions unlinked_reports',
        'webhook_attempts webhook_deliveries webhook_notices',
      ].join(' '),
    );
    expect(await placesOf(NAME)).toEqual(['suppressions.email']);
    expect(erasure.rows_changed).toBeGreaterThan(0);
  });

  test('leaves the other recipients their timelines, and a rebuild nothing to correct', async () => {
    const [{ id, ...message }] = await api.all(`${MESSAGES}?queue_id=AAAAAA01`);

    expect(message).toMatchObject({ status: 'delivered', delivered_count: 2, deferred_count: 0 });
    expect(await storiesOf(api, id)).toEqual({
      'bo@example.com': ['accepted', 'processed', 'delivered'],
      'cy@example.com': ['accepted', 'processed', 'delivered'],
    });
    expect(await api.all(`${MESSAGES}?queue_id=AAAAAA02`)).toEqual([]);
    expect((await api.get(SUMMARY)).delivery).toMatchObject({
      delivered: 5,
      bounced: 1,
      deferred: 0,
    });
    expect((await stack.history.rebuild(tenant.id)).corrected).toEqual(NOTHING_CORRECTED);
  });

  test('keeps the counts of a tag that had it, expired ones too', async () => {
    const { data } = await api.get('/v1/email/stats/tags?from=2026-06-01&to=2026-06-30');
    expect(data).toMatchObject([{ delivery: { bounced: 1, delivered: 1 } }]);
  });

  test('gets no mail that was scheduled, while the others get theirs', async () => {
    await stack.database.query(
      `WITH due AS (UPDATE queued_sends SET release_at = now() WHERE id = $1) SELECT pg_notify('mailtrail_sends', '')`,
      [uuidOf(scheduled)],
    );
    await reaches(api, scheduled, 'delivered');

    expect((await relay.mailTo('flo@example.com')).raw.toString()).not.toMatch(NAME);
    expect(Object.keys(await storiesOf(api, scheduled))).toEqual(['flo@example.com']);
    expect(relay.asked.join()).not.toContain('erased');
    expect((await sales.get('/pending')).data).toMatchObject([{ recipient: 'gus@example.com' }]);
  });

  test('does not come back into the timelines when its log is imported again', async () => {
    const june = async () => {
      const models = Object.entries(await readModels(stack.database, tenant.id));
      return models.map(([, rows]) =>
        rows.filter((row) => JSON.stringify(row).includes('2026-06-10T')),
      );
    };
    const erased = await june();
    await api.ingest(LOG);

    expect(await june()).toEqual(erased);
    expect(await placesOf(NAME)).toEqual(
      expect.not.arrayContaining([
        expect.stringMatching(/^(?:messages|recipients|events|rollups|webhook)/),
      ]),
    );
  });

  test('is still refused', async () => {
    const mails = relay.received.length;
    await reaches(api, await send(api, { to: [ADDRESS] }), 'rejected');

    expect(relay.received).toHaveLength(mails);
    expect(await api.all('/v1/email/suppressions')).toMatchObject([
      { email: ADDRESS, reason: 'hard_bounce', source_email_id: null },
    ]);
  });
});

test('the command erases neither a similar address nor anything of another workspace', async () => {
  const [own, other] = [await stack.tenant(), await stack.tenant()];
  const similar = ['jo.ann@example.com', 'ann@example.com.au', 'ann+news@example.com'];
  for (const { api } of [own, other]) {
    const lines = ['ann@example.com', ...similar].map((to) =>
      sent('BBBBBB01', to, { text: `250 ${to} OK` }),
    );
    await api.ingest([...submitted('BBBBBB01'), ...lines]);
  }
  await other.api.ingest([syslog('dovecot', 'hello'), 'a line about ann@example.com']);
  const untouched = await readModels(stack.database, other.id);

  const { status, stdout } = await runMailtrail(
    ['erase', 'ann@example.com', '--url', own.api.url],
    {
      env: { MAILTRAIL_API_KEY: own.api.key },
    },
  );

  expect([status, stdout]).toEqual([0, expect.stringMatching(/^Erased .* deleted: [1-9]/)]);
  const { events } = await readModels(stack.database, own.id);
  expect(events.flatMap(({ detail }) => detail?.response ?? []).sort()).toEqual(
    similar.map((to) => `250 ${to} OK`).sort(),
  );
  expect(await readModels(stack.database, other.id)).toEqual(untouched);
  expect(await placesOf(/about ann@example.com/)).toEqual([
    'dead_letters.value',
    'line_counts.samples',
  ]);
});

test('an erasure waits for a complaint that is on its way, and says what it waits for', async () => {
  const { id, api } = await stack.tenant();
  const complaint = observer(id)('email.complained', { recipient: 'hal.slow@example.com' });

  let erasing;
  await stack.database.transaction(async (sql) => {
    await sql.query('LOCK suppression_causes');
    await stack.stream.publish(TOPICS.observations, [jsonRecord(complaint.email_id, complaint)]);
    erasing = erase(api, 'hal.slow@example.com');
    await eventually(async () => {
      const waiting = await stack.database.query(
        'SELECT waiting_for FROM erasures WHERE completed_at IS NULL',
      );
      expect(waiting).toEqual([{ waiting_for: 'mailtrail-suppression' }]);
    });
  });
  await erasing;

  expect(await placesOf(/hal\.slow/)).toEqual(['suppressions.email']);
});

test('erasures that wait are carried out in one pass over history, and each has its own count', async () => {
  const { id, api, observe } = await stack.tenant();
  const gone = ['kim.gone', 'lu+x.gone', 'mo=o.gone'].map((name) => `${name}@example.com`);
  const shared = observer(id, { subject: `For ${gone.map(encodeURIComponent).join(' and ')}` });
  await observe(
    ...[...gone, 'ned@example.com'].map((recipient) => shared('email.delivered', { recipient })),
    observer(id)('email.delivered', { recipient: gone[0] }),
  );
  const passes = jest.spyOn(stack.history, 'erase');

  const requested = [];
  const lock = await SessionLock.acquire(stack.database, LOCKS.erasure);
  for (const email of [...gone, 'nobody@example.com'])
    requested.push(await api.ok('POST', '/v1/erasures', { email }));
  await lock.release();
  const [kim, lu, mo, nobody] = await Promise.all(requested.map((each) => completed(api, each)));

  expect(passes).toHaveBeenCalledTimes(1);
  expect(await placesOf(/\.gone/)).toEqual([]);
  expect(await api.all(MESSAGES)).toMatchObject([{ to: [{ email: 'ned@example.com' }] }]);
  expect(kim.rows_changed).toBeGreaterThan(lu.rows_changed);
  expect([mo.rows_changed > 0, nobody.rows_changed]).toEqual([true, 0]);
});

test('an unsubscribe link still works afterwards, and a do-not-contact becomes a suppression', async () => {
  const { api } = await stack.tenant();
  await reaches(
    api,
    await send(api, { to: ['ida@example.com'], html: '<a href="{{unsubscribe_url}}">Leave</a>' }),
    'delivered',
  );
  const sales = await new Persona(api, {}).create();
  await sales.patch('/recipients/jo@example.com', { doNotContact: true });

  await Promise.all(['ida@example.com', 'jo@example.com'].map((email) => erase(api, email)));
  expect(await api.all(MESSAGES)).toEqual([]);
  await visit(linksIn((await relay.mailTo('ida@example.com')).html, 'unsubscribe')[0], ONE_CLICK);
  await api.settled();

  expect(await api.all('/v1/email/suppressions')).toMatchObject([
    { email: 'ida@example.com', reason: 'unsubscribe' },
    { email: 'jo@example.com', applies_to: 'non_transactional' },
  ]);
});

test.each(['@example.com', 'ann', 'Ann <ann@example.com>', ''])(
  '"%s" is refused as no address',
  async (email) => {
    const { api } = await stack.tenant();
    expect((await api.call('POST', '/v1/erasures', { email })).status).toBe(422);
  },
);
