// Only the API runs, so whatever changes in the database is a request's doing.
import { api as apiService } from '@mailtrail/apps/api';
import { freePort } from '@mailtrail/database';
import { idOf, newId, OutageError, uuidOf } from '@mailtrail/events';
import { runServices } from '@mailtrail/platform';
import { OutboxPublisher } from '@mailtrail/sending';
import { ApiClient, eventually, refuseRows, startDns, WebhookReceiver } from '@mailtrail/testing';
import { AnswerStore } from '@mailtrail/workspaces';
import { ALLOW_LOOPBACK } from '../support/receivers';
import { letter, MESSAGES, someone } from '../support/sending';
import { startStack } from '../support/stack';

let stack, database, running, api, dns, receiver, nowhere;
beforeAll(async () => {
  [dns, receiver] = await Promise.all([startDns(), WebhookReceiver.start()]);
  nowhere = `127.0.0.1:${await freePort()}`;
  stack = await startStack({
    ...ALLOW_LOOPBACK,
    MAILTRAIL_DNS_SERVERS: dns.address,
    MAILTRAIL_GOOGLE_CLIENT_ID: 'an-id',
    MAILTRAIL_GOOGLE_CLIENT_SECRET: 'a-secret',
    MAILTRAIL_SMTP_URL: `smtp://${nowhere}`,
  });
  ({ database } = stack);
  const { key } = (await stack.tenant()).api;
  await stack.running.stop();
  running = await runServices([apiService], stack);
  api = new ApiClient(running.url, key);
  await receiver.subscribe(api);
});
afterEach(() => jest.restoreAllMocks());
afterAll(async () => {
  await running?.stop();
  await Promise.all([stack?.stop(), receiver?.stop(), dns?.stop()]);
});

const keyed = (key, method, path, body) => api.call(method, path, body, { 'Idempotency-Key': key });
const isReplay = ({ headers }) => headers.has('idempotency-replay');
const mailTo = (address) => letter({ to: [address] });
const sendsTo = async (address) =>
  (await database.query('SELECT FROM sends WHERE recipient_keys @> ARRAY[$1]', [address])).length;

const HANDLE = 'sales@example.com';
const LEAD = 'lead@example.com';
const SIGN_IN = { provider: 'google', redirectUri: 'http://127.0.0.1/back' };
/** The path parameters, as the writes below have made them. */
const made = { handle: HANDLE, address: LEAD };
const inAnHour = () => new Date(Date.now() + 3_600_000).toISOString();

async function deadLetter() {
  const [{ id }] = await database.query(
    `INSERT INTO dead_letters (id, failed_at, reason, consumer_group, topic, partition, record_offset, published_at, headers, value, parts)
     VALUES ($1, now(), 'bad', 'ingest', 'mta.raw', 0, 0, now(), '{}', '', 1) RETURNING id`,
    [uuidOf(newId('dl'))],
  );
  made.id = idOf('dl', id);
  return {};
}

async function gap() {
  const [{ id }] = await database.query(
    `INSERT INTO stream_gaps (consumer_group, topic, partition, cause)
     VALUES ('ingest', 'mta.raw', 0, 'expired') RETURNING id`,
  );
  made.id = idOf('gap', id);
}

async function suppressionImport() {
  made.id = (await api.ok('POST', '/v1/email/suppressions/import', LEAD)).id;
}

async function withdrawnMail() {
  await api.ok('POST', `/v1/identities/${HANDLE}/pending/cancel`, { convId: made.convId });
  return { convId: made.convId };
}

/** Each with its body. `{id}` is what the latest answer that had one gave. */
const STORED = {
  'POST /v1/email/messages': () => letter({ to: [LEAD], scheduled_at: inAnHour() }),
  'POST /v1/email/messages/{id}/cancel': () => undefined,
  'POST /v1/email/batches': () => ({ messages: [mailTo(LEAD), mailTo(LEAD)] }),
  'POST /v1/identities': () => ({ handle: HANDLE }),
  'PATCH /v1/identities/{handle}': () => ({ displayName: 'Sales' }),
  'PATCH /v1/identities/{handle}/scheduling': () => ({ timezone: 'Europe/Oslo' }),
  'POST /v1/identities/{handle}/mailboxes': () => ({
    address: HANDLE,
    smtpUrl: `smtp://${nowhere}`,
    imapUrl: `imap://a:b@${nowhere}`,
  }),
  'POST /v1/identities/{handle}/send': () => ({ to: LEAD, subject: 'A question', text: 'Hello.' }),
  'POST /v1/identities/{handle}/pending/cancel': () => ({ convId: made.convId }),
  'POST /v1/identities/{handle}/unsent/requeue': () => ({ convId: made.convId }),
  'POST /v1/identities/{handle}/unsent/discard': withdrawnMail,
  'PATCH /v1/identities/{handle}/recipients/{address}': () => ({ doNotContact: true }),
  'PATCH /v1/identities/{handle}/mailboxes/{id}': () => ({ smtpUrl: `smtp://a:b@${nowhere}` }),
  'POST /v1/identities/{handle}/mailboxes/{id}/test': () => undefined,
  'POST /v1/identities/{handle}/mailboxes/{id}/sign-ins': () => SIGN_IN,
  'POST /v1/identities/{handle}/mailboxes/sign-ins': () => ({ ...SIGN_IN, address: LEAD }),
  'DELETE /v1/identities/{handle}/mailboxes/{id}': () => undefined,
  'PATCH /v1/identities/{handle}/conversations/{id}': () => {
    made.id = made.convId;
    return { unread: false };
  },
  'DELETE /v1/identities/{handle}': () => undefined,
  'POST /v1/webhooks': () => ({ url: receiver.url, events: ['*'] }),
  'PATCH /v1/webhooks/{id}': () => ({ description: 'changed' }),
  'POST /v1/webhooks/{id}/rotate-secret': () => undefined,
  'POST /v1/webhooks/{id}/replay': () => ({}),
  'DELETE /v1/webhooks/{id}': () => undefined,
  'POST /v1/sources': () => ({ format: 'postmark', name: 'first' }),
  'PATCH /v1/sources/{id}': () => ({ name: 'second' }),
  'DELETE /v1/sources/{id}': () => undefined,
  'POST /v1/labels/rules': () => ({ field: 'login', gives: 'subaccount' }),
  'PUT /v1/labels/rules/{id}': () => ({ field: 'host', gives: 'subaccount' }),
  'DELETE /v1/labels/rules/{id}': () => undefined,
  'PUT /v1/labels/trust': () => ({ local: true }),
  'DELETE /v1/labels/trust': () => undefined,
  'POST /v1/relays': () => ({ host: 'edge.example' }),
  'DELETE /v1/relays/{id}': () => undefined,
  'POST /v1/email/suppressions': () => ({ email: LEAD }),
  'DELETE /v1/email/suppressions/{id}': () => undefined,
  'PUT /v1/email/suppressions/policy': () => ({ scope: 'subaccount' }),
  'POST /v1/email/suppressions/imports/{id}/undo': suppressionImport,
  'POST /v1/erasures': () => ({ email: LEAD }),
  'POST /v1/operator/dead-letters/{id}/replay': deadLetter,
  'POST /v1/operator/dead-letters/replay': deadLetter,
  'POST /v1/operator/gaps/{id}/acknowledge': gap,
  'POST /v1/operator/gaps/acknowledge': gap,
  'POST /v1/people': () => ({ email: LEAD, role: 'viewer' }),
  'PATCH /v1/people/{id}': () => ({ role: 'support' }),
  'POST /v1/people/{id}/invitation': () => undefined,
  'DELETE /v1/people/{id}/sessions': () => undefined,
  'DELETE /v1/people/{id}': () => undefined,
  'POST /v1/keys': () => ({ scopes: ['read'] }),
  'DELETE /v1/keys/{id}': () => undefined,
  'POST /v1/key/sign-ins': () => undefined,
  'PATCH /v1/workspace': () => ({ name: 'renamed' }),
  'POST /v1/workspaces': () => ({ name: 'another', admin_email: LEAD }),
};

/** Those of them that leave no entry in the audit trail. */
const UNAUDITED = {
  'POST /v1/email/messages': 'history tells of mail',
  'POST /v1/email/batches': 'history tells of mail',
  'POST /v1/identities/{handle}/send': 'the conversation tells of it',
  'PATCH /v1/identities/{handle}/conversations/{id}': 'a read mark is no change',
  'POST /v1/identities/{handle}/mailboxes/{id}/test': 'it only notes what it found',
  'POST /v1/identities/{handle}/mailboxes/{id}/sign-ins': 'only its completion is a change',
  'POST /v1/identities/{handle}/mailboxes/sign-ins': 'only its completion is a change',
};

const OTHERS = {
  'POST /v1/ingest': 'a line that comes again changes nothing',
  'PUT /v1/ingest/followers/{id}': 'a move that comes again changes nothing',
  'POST /v1/email/suppressions/import': 'a row that comes again changes nothing',
  'POST /v1/labels/preview': 'it only reads',
  'POST /v1/email/suppressions/check': 'it only reads',
  'POST /v1/identities/{handle}/mailboxes/sign-ins/complete': 'it is begun only once',
  'POST /v1/webhooks/{id}/test': 'it is begun only once',
};

test('every write that takes a key is accounted for here', async () => {
  const { paths } = await api.get('/openapi.json');

  const writes = Object.entries(paths).flatMap(([path, methods]) =>
    Object.entries(methods)
      .filter(([method, { security }]) => security && method !== 'get')
      .map(([method]) => `${method.toUpperCase()} ${path}`),
  );

  expect(writes.sort()).toEqual(Object.keys({ ...STORED, ...OTHERS }).sort());
});

async function contents() {
  const tables = await database.query(
    `SELECT tablename FROM pg_tables WHERE schemaname = 'public'
       AND tablename <> 'idempotency_keys'`,
  );
  const rows = tables.map(({ tablename }) => `SELECT t::text AS row FROM "${tablename}" t`);
  return database.query(`${rows.join(' UNION ALL ')} ORDER BY 1`);
}

test.each(Object.keys(STORED))(
  '%s is done with its answer and its audit entry, or not at all',
  async (route) => {
    const body = await STORED[route]();
    const [method, path] = route.replace(/\{(\w+)\}/g, (_, name) => made[name]).split(' ');
    // Else its sweep could publish an earlier write's observations meanwhile.
    await eventually(async () => {
      running.app.get(OutboxPublisher).wake();
      expect(await database.query('SELECT FROM observation_outbox')).toEqual([]);
    });
    const before = await contents();
    if (!(route in UNAUDITED)) {
      const allow = await refuseRows(database, 'INSERT ON audit_entries', 'true', 'disk_full');
      const { status } = await api.call(method, path, body);
      await allow();
      expect(status).toBe(503);
    }
    const condition = `NEW.key LIKE '%${route}' AND NEW.sealed_answer IS NOT NULL`;
    const allow = await refuseRows(database, 'UPDATE ON idempotency_keys', condition, 'disk_full');

    expect((await keyed(route, method, path, body)).status).toBe(503);
    expect(await contents()).toEqual(before);

    await allow();
    const answer = await keyed(route, method, path, body);
    expect([answer.status < 300 || answer.body, isReplay(answer)]).toEqual([true, false]);
    expect(await contents()).not.toEqual(before);
    made.id = answer.body.id ?? made.id;
    made.convId = answer.body.results?.[0].convId ?? made.convId;
  },
);

/** Stops the next write just before it stores its answer. Gives the function that lets it go on. */
async function freezeNext(begin) {
  const store = running.app.get(AnswerStore);
  const keep = store.keep.bind(store);
  let thaw;
  jest.spyOn(store, 'renew').mockResolvedValue();
  jest.spyOn(store, 'keep').mockImplementationOnce(async (...given) => {
    await new Promise((resolve) => (thaw = resolve));
    return keep(...given);
  });
  const answer = begin();
  await eventually(() => expect(thaw).toBeDefined());
  return () => (thaw(), answer);
}

const endHolds = () =>
  database.query(`UPDATE idempotency_keys SET expires_at = now() WHERE sealed_answer IS NULL`);

test('a frozen send whose key has passed to its repeat is undone when it wakes', async () => {
  const to = someone();
  const send = () => keyed(to, 'POST', MESSAGES, mailTo(to));
  const thaw = await freezeNext(send);

  await endHolds();
  const repeat = await send();

  expect((await thaw()).body.error.code).toBe('request_in_progress');
  expect((await send()).body.id).toBe(repeat.body.id);
  expect(await sendsTo(to)).toBe(1);
});

test('a send whose COMMIT lost its answer is replayed', async () => {
  const to = someone();
  const unit = database.unitOfWork(5000);
  const commit = unit.commit.bind(unit);
  unit.commit = () => commit().then(() => Promise.reject(new OutageError('PostgreSQL', 'lost')));
  jest.spyOn(database, 'unitOfWork').mockReturnValueOnce(unit);

  expect((await keyed(to, 'POST', MESSAGES, mailTo(to))).status).toBe(503);
  const repeat = await keyed(to, 'POST', MESSAGES, mailTo(to));

  expect([repeat.status, isReplay(repeat), await sendsTo(to)]).toEqual([202, true, 1]);
});

test('a send whose client hung up is replayed', async () => {
  const [to, client] = [someone(), new AbortController()];
  const thaw = await freezeNext(() =>
    fetch(api.url + MESSAGES, {
      method: 'POST',
      signal: client.signal,
      body: JSON.stringify(mailTo(to)),
      headers: {
        authorization: `Bearer ${api.key}`,
        'content-type': 'application/json',
        'idempotency-key': to,
      },
    }).catch(() => undefined),
  );

  client.abort();
  await thaw();

  await eventually(async () =>
    expect(isReplay(await keyed(to, 'POST', MESSAGES, mailTo(to)))).toBe(true),
  );
  expect(await sendsTo(to)).toBe(1);
});

test('a webhook test that was cut off is not posted again', async () => {
  const post = () => keyed('test', 'POST', `/v1/webhooks/${receiver.id}/test`, {});
  const thaw = await freezeNext(post);
  expect((await post()).body.error.code).toBe('request_in_progress');

  await endHolds();

  expect((await post()).body.error.code).toBe('request_interrupted');
  expect((await thaw()).status).toBe(200);
  expect([isReplay(await post()), receiver.requests.length]).toEqual([true, 1]);
});

test('many more writes than the pool has connections do not wait for each other', async () => {
  const to = someone();
  const { id } = await api.ok('POST', MESSAGES, mailTo(someone()));

  const answers = await Promise.all(
    Array.from({ length: 40 }, (_, n) => [
      keyed(`send ${n}`, 'POST', MESSAGES, mailTo(to)),
      keyed(`cancel ${n}`, 'POST', `${MESSAGES}/${id}/cancel`),
    ]).flat(),
  );

  expect(new Set(answers.map(({ status }) => status))).toEqual(new Set([202, 409]));
  expect(await sendsTo(to)).toBe(40);
});
