import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { countEvents } from '@mailtrail/history/testing';
import {
  documentedParts,
  eventually,
  sent,
  submitted,
  temporaryFolder,
  removeFolder,
  runMailtrail,
  TestPostfix,
} from '@mailtrail/testing';
import { ALLOW_LOOPBACK, Receivers } from '../support/receivers';
import { startStack } from '../support/stack';

const MESSAGES = '/v1/email/messages';
const ANN = 'ann@example.com';
const BY_LOGIN = { field: 'login', match: '*@customers.example', gives: 'subaccount', value: '$1' };

const folder = temporaryFolder();
const receivers = new Receivers();
let stack, api, id;
beforeAll(async () => (stack = await startStack(ALLOW_LOOPBACK)));
beforeEach(async () => ({ api, id } = await stack.tenant()));
afterAll(async () => {
  await receivers.stop();
  await stack.stop();
  removeFolder(folder);
});

const mailOf = (id, submission) => [...submitted(id, submission), sent(id, ANN, submission)];
const LOG = [
  ...mailOf('AAAAA1', {
    login: 'globex@customers.example',
    headers: ['X-Mailtrail-Subaccount: acme'],
  }),
  ...mailOf('AAAAA2', {
    at: 1,
    client: 'unknown[203.0.113.9]',
    headers: ['X-Mailtrail-Subaccount: acme'],
  }),
];
const subaccounts = async () =>
  (await api.all(MESSAGES)).map(({ labels }) => labels.subaccount_id).reverse();

test("with a real Postfix and the manual's lines, an application's tags come back on the bounce webhook", async () => {
  const [main, checks] = documentedParts('postfix');
  const file = path.join(folder, 'header_checks');
  fs.writeFileSync(file, `${checks}\n`);
  fs.chmodSync(folder, 0o755);
  const parameters = main.replace('/etc/postfix/header_checks', file).trim().split('\n');
  const postfix = await TestPostfix.start(
    Object.fromEntries(parameters.map((line) => line.split(/ = ?/))),
  );
  const receiver = await receivers.add(api, undefined, { events: ['email.bounced'] });
  try {
    postfix.remote.refuse(ANN, '550 5.1.1 User unknown');
    // The mail library folds the first of these, and encodes the second.
    const note = 'a long note with so many words in it that the header has to be folded';
    const headers = {
      'X-Mailtrail-Tags': `order=1042, note=${note}`,
      'X-Mailtrail-Metadata': '{"city":"Köln"}',
    };
    await postfix.send({ to: [ANN], headers });
    await postfix.logs(/status=bounced/);
    await api.ok('POST', '/v1/ingest?timezone=UTC', postfix.logLines().join('\n'));

    await eventually(() =>
      expect(receiver.events('email.bounced')).toMatchObject([
        {
          data: {
            tags: [
              { name: 'order', value: '1042' },
              { name: 'note', value: note },
            ],
            metadata: { city: 'Köln' },
          },
        },
      ]),
    );
  } finally {
    await postfix.stop();
  }
});

test('a change applies to what is sent after it, and to stored mail whose log is imported again', async () => {
  await api.ingest(LOG);
  const stored = await countEvents(stack.database);

  const rule = await api.ok('POST', '/v1/labels/rules', BY_LOGIN);
  await api.ok('PUT', '/v1/labels/trust', { clients: ['192.0.2.0/24'] });
  expect(await subaccounts()).toEqual(['acme', 'acme']);
  await api.ingest(LOG);
  expect(await subaccounts()).toEqual(['globex', undefined]);
  const { data } = await api.get('/v1/email/stats/subaccounts?from=2026-06-10&to=2026-06-10');
  expect(data.filter((row) => row.subaccount_id).map((row) => row.subaccount_id)).toEqual([
    'globex',
  ]);

  await api.ok('DELETE', `/v1/labels/rules/${rule.id}`);
  await stack.database.query('DELETE FROM correlation_state');
  await api.ingest(LOG);
  expect(await subaccounts()).toEqual(['acme', undefined]);
  expect(await countEvents(stack.database)).toBe(stored);
  expect((await api.all('/v1/audit')).map(({ action }) => action).slice(0, 3)).toEqual([
    'label_rule.deleted',
    'header_trust.changed',
    'label_rule.created',
  ]);
});

test('a preview tries a change on the last 200 messages, until an erasure, and saves nothing', async () => {
  const preview = (body) => api.ok('POST', '/v1/labels/preview', body);
  await api.ingest(Array.from({ length: 210 }, (_, n) => mailOf(`B${10_000 + n}`)).flat());
  await api.ingest(LOG);

  const found = await preview({ rule: BY_LOGIN });
  expect(found).toMatchObject({
    recent: 200,
    matched: 1,
    changed: 1,
    headers: ['X-Mailtrail-Subaccount'],
  });
  expect(found.samples[0]).toMatchObject({
    field: ['globex@customers.example'],
    before: { subaccount_id: 'acme' },
    after: { subaccount_id: 'globex' },
  });
  expect((await preview({ trust: { clients: ['192.0.2.10'] } })).samples[0]).toMatchObject({
    client: '203.0.113.9',
    after: { subaccount_id: null, is_trusted: false },
  });
  expect(await api.get('/v1/labels')).toEqual({ rules: [], trust: null });

  await api.ok('POST', '/v1/erasures', { email: ANN });
  await eventually(async () => expect((await preview({})).recent).toBe(0), 20_000);
});

test('rules keep their order, and their limit holds when many are added at once', async () => {
  const add = (value, position) =>
    api.call('POST', '/v1/labels/rules', { ...BY_LOGIN, value, position });
  const values = async () => (await api.get('/v1/labels')).rules.map(({ value }) => value);
  const { body: first } = await add('a');
  await add('b');
  await add('c', 1);
  await api.ok('PUT', `/v1/labels/rules/${first.id}`, { ...BY_LOGIN, value: 'd', position: 50 });
  expect(await values()).toEqual(['c', 'b', 'd']);

  const answers = await Promise.all(Array.from({ length: 98 }, (_, n) => add(`n${n}`)));
  expect(answers.filter(({ status }) => status !== 201).map(({ body }) => body.error.code)).toEqual(
    ['too_many_rules'],
  );
  expect(await values()).toHaveLength(100);
});

test('the command line tries, adds and removes rules, and parse applies what it lists', async () => {
  const env = { MAILTRAIL_DATABASE_URL: stack.databaseUrl };
  const labels = (...args) => runMailtrail(['labels', ...args, '--workspace', id], { env });
  const rule = Object.entries(BY_LOGIN).flatMap(([name, value]) => [`--${name}`, value]);
  await api.ingest(LOG);

  expect((await labels('preview', ...rule)).stdout).toMatch(
    /matches 1 and changes 1.*subaccount acme +subaccount globex/s,
  );
  const added = (await labels('add', ...rule)).stdout.trim();
  await labels('trust', '--client', '192.0.2.0/24');
  const file = path.join(folder, 'labels.json');
  fs.writeFileSync(file, `\uFEFF${(await labels('list', '--json')).stdout}`);
  const parsed = await runMailtrail(['parse', '-', '--output', 'recipients', '--labels', file], {
    input: LOG.join('\n'),
  });
  expect(
    parsed.stdout
      .trim()
      .split('\n')
      .map((row) => JSON.parse(row).labels),
  ).toEqual([{ subaccount_id: 'globex' }, {}]);

  expect(await labels('trust', '--client', 'app.example')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('--client: expected an IP address'),
  });
  await labels('remove', added);
  expect((await api.get('/v1/labels')).rules).toEqual([]);
  expect((await api.all('/v1/audit'))[0]).toMatchObject({
    action: 'label_rule.deleted',
    actor_type: 'command_line',
  });
});

test('bytes that PostgreSQL cannot store, in any field that a rule reads, cost no mail', async () => {
  for (const field of ['instance', 'login'])
    await api.ok('POST', '/v1/labels/rules', { field, gives: 'tag', tag: field });
  const headers = ['X-Mailtrail-Tags: a=\0', 'X-Mailtrail-Metadata: {"\\u0000":"\\ud800"}'];
  await api.ingest(mailOf('AAAAA1', { instance: 'post\0fix', login: 'a\0b', headers }));

  expect(await api.all(MESSAGES)).toMatchObject([{ status: 'delivered', tags: { length: 3 } }]);
  expect((await api.ok('POST', '/v1/labels/preview', {})).recent).toBe(1);
});

test('a header that is malformed, too deep or too long costs only its own label', async () => {
  await api.ok('POST', '/v1/labels/rules', { field: 'host', gives: 'tag', tag: 'host' });
  // Text that does not compress, so that it takes its whole length in an index.
  const noise = (length) =>
    Array.from(randomBytes(length), (byte, n) =>
      String.fromCharCode(0x4e00 + byte * 64 + (n % 64)),
    ).join('');
  const nested = (depth) => `{"a":${'['.repeat(depth)}${']'.repeat(depth)}}`;
  const [name, value, customer] = [noise(256), noise(1024), noise(512)];
  const cases = [
    [{ 'X-Mailtrail-Metadata': nested(63) }, { metadata: JSON.parse(nested(63)) }],
    [{ 'X-Mailtrail-Metadata': nested(7000) }, {}],
    [{ 'X-SMTPAPI': '{"unique_args":'.repeat(10_000) }, {}],
    [
      {
        'X-Mailtrail-Metadata':
          '{"__proto__":{"x":1},"a":1e999,"b":"\\u0000","c":1e-999,"d":1e308}',
      },
      { metadata: { a: null, b: '\uFFFD', c: 0, d: 1e308 } },
    ],
    [{ 'X-PM-Metadata-__proto__': '1', 'X-PM-Metadata-\0': '\ud800' }, {}],
    [{ 'X-Mailtrail-Metadata': `{"a":"${noise(17_000)}","b":1}` }, { metadata: { b: 1 } }],
    [{ 'X-Mailtrail-Metadata': `{"${noise(4000)}":"${noise(9000)}"}` }, {}],
    [
      { 'X-SES-MESSAGE-TAGS': `${name}=${value}` },
      { tags: expect.arrayContaining([{ name, value }]) },
    ],
    [{ 'X-Mailtrail-Subaccount': customer }, { labels: { subaccount_id: customer } }],
    [{ From: `${noise(500)}@${noise(2000)}`, 'X-Mailtrail-Subaccount': noise(513) }, {}],
  ];
  const records = cases.map(([headers], n) => ({
    type: 'Delivery',
    id: String(n).repeat(32),
    sender: 'a@shop.example',
    recipient: ANN,
    response: { code: 250 },
    timestamp: 1781092800 - n,
    created: 1781092800 - n,
    nodeid: 'm\0x',
    headers: { ...headers, 'X-Mailtrail-Tags': 'a=1' },
  }));
  await api.ingest(records.map((record) => JSON.stringify(record)));

  const tags = [
    { name: 'host', value: 'm\uFFFDx' },
    { name: 'a', value: '1' },
  ];
  expect(await api.all(MESSAGES)).toMatchObject(
    cases.map(([, facts]) => ({ status: 'delivered', tags, ...facts })),
  );
  expect((await api.ok('POST', '/v1/labels/preview', {})).recent).toBe(cases.length);
});

test('parse shows no subaccount for a message that its rules give to two', async () => {
  const file = path.join(folder, 'transports.json');
  const rule = { field: 'instance', match: 'postfix/*', gives: 'subaccount', value: '$1' };
  fs.writeFileSync(file, JSON.stringify({ rules: [rule] }));
  const attempts = ['acme', 'globex'].map((name) =>
    sent('AAAAA1', `ann@${name}.example`, { tag: `postfix/${name}/smtp` }),
  );
  const { stdout } = await runMailtrail(
    ['parse', '-', '--output', 'recipients', '--labels', file],
    {
      input: [...submitted('AAAAA1'), ...attempts].join('\n'),
    },
  );

  expect(stdout.match(/"labels":{.*?}/g)).toEqual(['"labels":{}', '"labels":{}']);
});
