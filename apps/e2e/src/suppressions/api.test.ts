import { OutageError, uuidOf } from '@mailtrail/events';
import { SuppressionList } from '@mailtrail/suppressions';
import { eventually, observer, runMailtrail } from '@mailtrail/testing';
import { startStack } from '../support/stack';
import { listed, SUPPRESSIONS, watchAnnouncements } from '../support/suppressions';

let stack, announced;
beforeAll(async () => {
  stack = await startStack();
  announced = watchAnnouncements(stack);
});
afterEach(() => jest.restoreAllMocks());
afterAll(() => stack.stop());

const ANN = 'ann@example.com';
const LATER = '2099-01-01T00:00:00.000Z';
const add = ({ api }, entry) => api.call('POST', SUPPRESSIONS, entry);
const check = async ({ api }, emails, category) =>
  (await api.ok('POST', `${SUPPRESSIONS}/check`, { emails, category })).data;
const upload = ({ api }, file, query = '') =>
  api.call('POST', `${SUPPRESSIONS}/import${query}`, file);
const download = ({ api }, query = '') => api.call('GET', `${SUPPRESSIONS}/export${query}`);

describe('adding and removing', () => {
  test('of many requests for one address, one makes the record and all get it', async () => {
    const tenant = await stack.tenant();

    const answers = await Promise.all(
      [ANN, ' Ann@Example.COM ', ANN, ANN].map((email) => add(tenant, { email })),
    );

    const record = await tenant.api.get(`${SUPPRESSIONS}/${answers[0].body.id}`);
    expect(record).toMatchObject({
      email: ANN,
      reason: 'manual',
      origin: 'api_key',
      applies_to: 'all',
    });
    expect(answers.map(({ status }) => status).sort()).toEqual([200, 200, 200, 201]);
    expect(answers.map(({ body }) => body)).toEqual(answers.map(() => record));
    expect(await announced(tenant)).toHaveLength(1);
  });

  test.each([
    [{}, 'email'],
    [{ email: 'example.com' }, 'email'],
    [{ email: 'o’neil@example.com' }, 'email'],
    [{ email: `${ANN}\r\nBcc: bob@example.com` }, 'email'],
    [{ email: `${'a'.repeat(300)}@example.com` }, 'email'],
    [{ email: '@example.com', reason: 'complaint' }, 'email'],
    [{ email: ANN, expires_at: '2001-01-01T00:00:00Z' }, 'expires_at'],
    [{ email: ANN, expires_at: LATER, reason: 'hard_bounce' }, 'expires_at'],
    [{ email: ANN, applies_to: 'all', reason: 'unsubscribe' }, 'applies_to'],
  ])('a bad entry is refused by the name of its field (%#)', async (entry, param) => {
    expect(await add(await stack.tenant(), entry)).toMatchObject({
      status: 422,
      body: { error: { details: [{ param }] } },
    });
  });

  test('a complaint is removed only by force, and the removal is announced once', async () => {
    const tenant = await stack.tenant();
    const { id } = (await add(tenant, { email: ANN, reason: 'complaint' })).body;
    const statuses = [];

    for (const query of ['', '?force=false', '?force=true', '?force=true']) {
      statuses.push((await tenant.api.call('DELETE', `${SUPPRESSIONS}/${id}${query}`)).status);
    }

    expect(statuses).toEqual([409, 409, 204, 404]);
    expect((await announced(tenant)).slice(1)).toMatchObject([
      { type: 'email_suppression.deleted', suppression_id: id, email: ANN, reason: 'complaint' },
    ]);
  });

  test('an expired record stops nothing, makes way for a new one, and is announced as deleted', async () => {
    const tenant = await stack.tenant();
    const { id } = (await add(tenant, { email: ANN, expires_at: LATER })).body;
    await add(tenant, { email: 'bob@example.com', expires_at: LATER });
    expect(await check(tenant, [ANN])).toMatchObject([{ blocked: true }]);

    await stack.database.query(
      'UPDATE suppressions SET expires_at = now() WHERE workspace_id = $1',
      [uuidOf(tenant.id)],
    );

    expect(await check(tenant, [ANN])).toMatchObject([{ blocked: false }]);
    expect(await listed(tenant)).toEqual([]);
    expect((await tenant.api.call('GET', `${SUPPRESSIONS}/${id}`)).status).toBe(404);
    expect(await add(tenant, { email: ANN })).toMatchObject({
      status: 201,
      body: { expires_at: null },
    });
    await eventually(async () => {
      const deleted = (await announced(tenant)).filter(({ type }) => type.endsWith('deleted'));
      expect(deleted.map(({ email }) => email).sort()).toEqual([ANN, 'bob@example.com']);
    });
  });

  test("another workspace's records cannot be seen or touched", async () => {
    const [owner, other] = [await stack.tenant(), await stack.tenant()];
    const { id } = (await add(owner, { email: ANN })).body;

    for (const method of ['GET', 'DELETE'])
      expect((await other.api.call(method, `${SUPPRESSIONS}/${id}`)).status).toBe(404);
    expect(await check(other, [ANN])).toMatchObject([{ blocked: false }]);
    expect((await download(other)).body).toMatch(/^email,.*\r\n$/);
    expect(await listed(owner)).toEqual([`${ANN} manual`]);
  });

  test('a key that can only read can check and export, and change nothing', async () => {
    const reader = await stack.tenant(['read']);
    const remove = reader.api.call('DELETE', `${SUPPRESSIONS}/sup_${'0'.repeat(26)}`);

    const answers = await Promise.all([
      add(reader, { email: ANN }),
      upload(reader, ANN),
      remove,
      download(reader),
    ]);

    expect(answers.map(({ status }) => status)).toEqual([403, 403, 403, 200]);
    expect(await check(reader, [ANN])).toHaveLength(1);
  });
});

describe('checking', () => {
  test('marketing is stopped by every record, and transactional mail by those that apply to all', async () => {
    const tenant = await stack.tenant();
    await upload(
      tenant,
      'a@example.com,bounce\nb@example.com,complaint\nc@example.com,unsubscribe',
    );
    await add(tenant, { email: 'd@example.com', applies_to: 'non_transactional' });
    const emails = [...'Abcde'].map((name) => `${name}@example.com`);
    const reasons = async (category) =>
      (await check(tenant, emails, category)).map(
        ({ suppressions }) => suppressions[0]?.reason ?? '-',
      );

    expect(await reasons()).toEqual(['hard_bounce', 'complaint', 'unsubscribe', 'manual', '-']);
    expect(await reasons('transactional')).toEqual(['hard_bounce', '-', '-', '-', '-']);
  });

  test('a domain entry covers that domain in any spelling, and no other', async () => {
    const tenant = await stack.tenant();
    await add(tenant, { email: '@Bücher.example' });
    const emails = [
      'a@BÜCHER.example',
      'a@xn--bcher-kva.example',
      'a@shop.bücher.example',
      'a@bücher.example.com',
    ];

    expect(await check(tenant, emails)).toMatchObject(
      emails.map((email, index) => ({ email, blocked: index < 2 })),
    );
  });

  test("an address's standing has its own records, then its domain's", async () => {
    const tenant = await stack.tenant();
    await add(tenant, { email: '@example.com', applies_to: 'non_transactional' });
    await add(tenant, { email: ANN, reason: 'hard_bounce' });
    const standing = (address) =>
      new SuppressionList(stack.database).standingOf({ workspaceId: tenant.id }, address);

    expect(await standing('Ann@Example.com')).toMatchObject({
      blocked: { transactional: true, marketing: true },
      suppressions: [{ email: ANN }, { email: '@example.com' }],
    });
    expect((await standing('bob@example.com')).blocked).toEqual({
      transactional: false,
      marketing: true,
    });
    expect(await standing('root')).toEqual({
      blocked: { transactional: false, marketing: false },
      suppressions: [],
    });
  });

  test('a lookup finds every record that covers an address, however it was pasted', async () => {
    const tenant = await stack.tenant();
    await upload(tenant, `@example.com\n${ANN},spam\nbob@example.com\n@example.net`);
    const find = async (q) =>
      (await tenant.api.get(`${SUPPRESSIONS}?q=${encodeURIComponent(q)}`)).data.map(
        ({ email }) => email,
      );

    for (const paste of ['Ann Lee < ANN@Example.com >;', `To: "${ANN}",`])
      expect(await find(paste)).toEqual([ANN, '@example.com']);
    expect(await find('nn@example.com')).toEqual(['@example.com']);
    for (const domain of ['Example.com', '@example.com'])
      expect(await find(domain)).toEqual(['bob@example.com', ANN, '@example.com']);
    expect([await find('nn'), await find(';'), await find('cy@sub.example.com')]).toEqual([
      [ANN],
      [],
      [],
    ]);
  });

  test('an address is added out of a paste, and one that only looks like a paste as it is', async () => {
    const { api } = await stack.tenant();
    const added = async (email) => (await api.ok('POST', SUPPRESSIONS, { email })).email;

    expect(await added(`Ann Lee <${ANN}>;`)).toBe(ANN);
    expect(await added('to=bob@example.com')).toBe('to=bob@example.com');
  });

  test('it takes 1,000 addresses, and refuses more, or what it could not match', async () => {
    const tenant = await stack.tenant();
    const many = (length) => Array.from({ length }, (_, index) => `user${index}@example.com`);

    expect(await check(tenant, many(1000))).toHaveLength(1000);
    await expect(check(tenant, many(1001))).rejects.toThrow(/422.*at most 1,000/);
    await expect(check(tenant, [ANN, `Ann <${ANN}>`])).rejects.toThrow(/422.*emails\.1/);
  });
});

describe('import and export', () => {
  test('an export imports into another workspace as the same list, and again as nothing new', async () => {
    const [from, to] = [await stack.tenant(), await stack.tenant()];
    const bulk = Array.from({ length: 5200 }, (_, index) => `user${index}@example.com,bounce`);
    await upload(from, [...bulk, 'user0@example.com,spam', '=cmd|1@example.com'].join('\n'));
    await add(from, { email: '@example.net', applies_to: 'non_transactional', expires_at: LATER });
    const terms = ({ body }) => body.split('\r\n').map((row) => row.split(',', 4).join());

    const exported = await download(from);
    const [first, second] = [await upload(to, exported.body), await upload(to, exported.body)];

    expect(exported.headers.get('content-type')).toBe('text/csv; charset=utf-8');
    expect(exported.body).toContain(`\r\n'@example.net,manual,non_transactional,${LATER},`);
    expect(first.body).toMatchObject({
      format: 'mailtrail',
      accepted: 5203,
      created: 5203,
      refused: 0,
    });
    expect(second.body).toMatchObject({ accepted: 5203, created: 0 });
    expect(terms(await download(to))).toEqual(terms(exported));
    expect(terms(await download(to, '?reason=complaint'))).toEqual([
      terms(exported)[0],
      'user0@example.com,complaint,non_transactional,',
      '',
    ]);
    expect(await announced(to)).toHaveLength(5203);
  });

  test('an export that an outage cuts short never passes for a whole one', async () => {
    const tenant = await stack.tenant();
    const { body: record } = await add(tenant, { email: ANN });
    const failAfter = (...batches) =>
      jest.spyOn(SuppressionList.prototype, 'scan').mockImplementation(async function* () {
        yield* batches;
        throw new OutageError('PostgreSQL', new Error('gone'));
      });

    failAfter();
    expect((await download(tenant)).status).toBe(503);
    failAfter([record], [record]);
    await expect(download(tenant)).rejects.toThrow(/terminated|fetch failed/);
  });

  test('an import widens a record and never narrows one, in whichever order its rows come', async () => {
    const tenant = await stack.tenant();
    const header = 'email,applies_to,expires_at';
    const [narrow, wide] = [
      (name) => `${name}@example.com,non_transactional,${LATER}`,
      (name) => `${name}@example.com,all,`,
    ];

    await upload(tenant, [header, narrow('a'), wide('b'), narrow('c'), wide('c')].join('\n'));
    await upload(tenant, [header, wide('a'), narrow('b')].join('\n'));

    expect(await tenant.api.all(SUPPRESSIONS)).toMatchObject(
      Array(3).fill({ applies_to: 'all', expires_at: null }),
    );
  });

  test('a dry run reports the same rows and adds nothing', async () => {
    const tenant = await stack.tenant();

    const { body } = await upload(tenant, `${ANN}\nnobody`, '?dry_run=true&reason=unsubscribe');

    expect(body).toMatchObject({
      reasons: { unsubscribe: 1 },
      created: 0,
      refusals: [{ row: 2, email: 'nobody' }],
    });
    expect(await listed(tenant)).toEqual([]);
  });

  test('a dry run shows the records as they would be stored, and the import agrees', async () => {
    const tenant = await stack.tenant();
    await add(tenant, { email: ANN, applies_to: 'non_transactional' });
    await add(tenant, { email: 'bob@example.com' });
    const file = `Owner,Lead,expires_at\n${[`${ANN},`, `Bob@example.com,${LATER}`, 'cy@example.com,'].map((row) => `me@example.org,${row}`).join('\n')}`;

    const { body: dry } = await upload(tenant, file, '?dry_run=true&column=Lead');
    const { body: real } = await upload(tenant, file, '?column=2');

    expect(dry).toMatchObject({ id: null, forecast: { created: 1, widened: 1 } });
    expect(dry.preview).toMatchObject([
      { row: 2, email: ANN, applies_to: 'all', effect: 'widened' },
      { row: 3, email: 'bob@example.com', expires_at: null, effect: 'unchanged' },
      { row: 4, email: 'cy@example.com', reason: 'manual', effect: 'created' },
    ]);
    expect(real).toMatchObject({ ...dry.forecast, preview: dry.preview });
  });

  test('an import is listed and undone, in its own workspace alone', async () => {
    const [tenant, other] = [await stack.tenant(), await stack.tenant()];
    const { id } = (await upload(tenant, `${ANN},spam\nbob@example.com`, '?name=a.csv')).body;
    const undo = ({ api }) => api.call('POST', `${SUPPRESSIONS}/imports/${id}/undo`);
    await add(tenant, { email: 'bob@example.com' });

    expect((await undo(other)).status).toBe(404);
    const { body } = await undo(tenant);

    expect(body).toMatchObject({ name: 'a.csv', status: 'undone', created: 2, removed: 1 });
    expect(await tenant.api.all(`${SUPPRESSIONS}/imports`)).toEqual([body]);
    expect(await listed(tenant)).toEqual(['bob@example.com manual']);
  });

  test('a file that breaks off is an error that says how much was kept', async () => {
    const tenant = await stack.tenant();

    const { status, body } = await upload(tenant, `${ANN}\nnobody\n"bob@example.com\n`);

    expect([status, body.error.message]).toEqual([
      422,
      expect.stringMatching(/row 3 .* added: 1, refused: 1/),
    ]);
    expect(await listed(tenant)).toEqual([`${ANN} manual`]);
  });
});

test("the command line imports a provider's JSON, and adds nothing in a dry run", async () => {
  const { api } = await stack.tenant();
  const input = JSON.stringify([ANN, 'no address'].map((email) => ({ email, created: 1, ip: '' })));
  const run = (...flags) =>
    runMailtrail(['suppressions', 'import', '-', '--url', api.url, ...flags], {
      env: { MAILTRAIL_API_KEY: api.key },
      input,
    });

  expect((await run('--dry-run')).stdout).toMatch(/sendgrid spam reports[^]*added +0/);
  expect(await api.all(SUPPRESSIONS)).toEqual([]);

  expect(await run()).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/^warning: row 2/),
  });
  expect(await api.all(SUPPRESSIONS)).toMatchObject([{ email: ANN, reason: 'complaint' }]);
});

describe('who did what, and why', () => {
  const historyOf = async ({ api }, email) =>
    (await api.all(`${SUPPRESSIONS}/history?email=${email}`)).map(
      ({ action, subject, note }) => `${action.split('.')[1]} ${subject}: ${note}`,
    );

  test("support adds and removes with notes, which an address's history shows with its domain's", async () => {
    const tenant = await stack.tenant();
    const support = { api: await tenant.keyFor({ scopes: ['read', 'suppress'] }) };
    const remove = ({ body }, query, json) =>
      support.api.call('DELETE', `${SUPPRESSIONS}/${body.id}${query}`, json);

    await add(support, { email: 'bob@example.com', note: 'Another' });
    await remove(await add(support, { email: '@example.com' }), '', { note: 'In a body' });
    const added = await add(support, { email: 'Ann@Example.com', note: ' By phone ' });
    await add(support, { email: ANN });
    await add(support, { email: ANN, note: 'Again' });
    expect((await remove(added, `?note=${'x'.repeat(1001)}`)).status).toBe(422);
    expect((await remove(added, '?note=one', { note: 'two' })).status).toBe(422);
    await remove(added, '?note=Ticket%2012');

    expect(await historyOf(support, 'ANN@example.com')).toEqual([
      `deleted ${ANN}: Ticket 12`,
      `confirmed ${ANN}: Again`,
      `created ${ANN}: By phone`,
      'deleted @example.com: In a body',
      'created @example.com: null',
    ]);
    expect((await upload(support, ANN)).status).toBe(403);
  });

  test('a removal ignores a body that has no note, as the first release did', async () => {
    const tenant = await stack.tenant();
    const json = { 'content-type': 'application/json' };

    for (const body of ['null', '[]', '""', '{"note":null}', '{"other":1}']) {
      const { id } = (await add(tenant, { email: ANN, note: null })).body;
      const { status } = await tenant.api.call('DELETE', `${SUPPRESSIONS}/${id}`, body, json);
      expect([body, status]).toEqual([body, 204]);
    }
  });

  test('imports, undos, exports and the policy leave one entry each, and what changes nothing leaves none', async () => {
    const tenant = await stack.tenant();
    const { api } = tenant;

    await upload(tenant, ANN, '?dry_run=true');
    await upload(tenant, 'no list');
    const { id } = (await upload(tenant, ANN, '?name=old.csv')).body;
    for (let times = 0; times < 2; times++) {
      await api.ok('POST', `${SUPPRESSIONS}/imports/${id}/undo`);
      await api.ok('PUT', `${SUPPRESSIONS}/policy`, { scope: 'subaccount' });
    }
    await download(tenant, '?reason=manual');

    expect((await api.all('/v1/audit')).reverse()).toMatchObject([
      { action: 'suppression.imported', subject: 'old.csv', subject_id: id },
      { action: 'suppression.import_undone', subject: 'old.csv', subject_id: id },
      { action: 'suppression.policy_changed', detail: { scope: 'subaccount' } },
      { action: 'suppression.exported', detail: { reason: 'manual' } },
    ]);
  });
});

describe('subaccounts', () => {
  const BOB = 'bob@example.com';
  const mailOf = ({ id }, subaccount_id) => observer(id, { labels: { subaccount_id } });
  const scopesIn = (records) =>
    records
      .map(({ email, scope }) => `${email} ${scope.type === 'subaccount' ? scope.id : '*'}`)
      .sort();
  const blockedFor = async ({ api }, subaccount_id) =>
    (await api.ok('POST', `${SUPPRESSIONS}/check`, { emails: [ANN, BOB], subaccount_id })).data.map(
      ({ blocked }) => blocked,
    );

  /** Ann has complained of Acme's mail, and Globex's mail to Bob has bounced. */
  async function twoCustomers(scope) {
    const tenant = await stack.tenant();
    if (scope) await tenant.api.ok('PUT', `${SUPPRESSIONS}/policy`, { scope });
    const detail = { bounce_type: 'hard', bounce_description: '550 No Bob' };
    await tenant.observe(
      mailOf(tenant, 'acme')('email.complained'),
      mailOf(tenant, 'globex')('email.bounced', { recipient: BOB, detail }),
    );
    const [acme, globex] = await Promise.all(
      ['acme', 'globex'].map(async (subaccountId) => ({
        api: await tenant.keyFor({ subaccountId }),
      })),
    );
    return { tenant, acme, globex };
  }

  test('by default a complaint holds for all, and it still does after the policy has changed', async () => {
    const { tenant } = await twoCustomers();
    expect(await tenant.api.get(`${SUPPRESSIONS}/policy`)).toEqual({ scope: 'workspace' });

    await tenant.api.ok('PUT', `${SUPPRESSIONS}/policy`, { scope: 'subaccount' });

    expect(await blockedFor(tenant, 'globex')).toEqual([true, true]);
  });

  test('by choice a complaint holds within its subaccount, also if the label comes late, and a hard bounce for all', async () => {
    const { tenant } = await twoCustomers('subaccount');
    expect(await blockedFor(tenant, 'acme')).toEqual([true, true]);
    expect(await blockedFor(tenant, 'globex')).toEqual([false, true]);

    const unlabelled = mailOf(tenant)('email.unsubscribed');
    await tenant.observe(unlabelled);
    expect(await blockedFor(tenant, 'globex')).toEqual([true, true]);
    const message = { ...unlabelled.message, labels: { subaccount_id: 'initech' } };
    await tenant.observe({ ...unlabelled, message, event: undefined });

    await eventually(async () => expect(await blockedFor(tenant)).toEqual([false, true]));
    expect(await blockedFor(tenant, 'initech')).toEqual([true, true]);
  });

  test("a limited key sees its own records, and of another's only that they block", async () => {
    const { acme, globex } = await twoCustomers('subaccount');
    const [bounce] = await globex.api.all(SUPPRESSIONS);
    const [, { suppressions }] = await check(acme, [ANN, BOB]);
    const unknown = { source_email_id: null, source_recipient_id: null, bounced_at: null };

    expect([await listed(acme), await listed(globex)]).toEqual([
      [`${ANN} complaint`],
      [`${BOB} hard_bounce`],
    ]);
    expect(suppressions).toEqual([
      { ...bounce, ...unknown, id: null, created_at: null, bounce_description: null },
    ]);
    expect(await acme.api.get(`/v1/email/addresses/${BOB}`)).toMatchObject({ suppressions });
    expect((await globex.api.get(`/v1/email/addresses/${ANN}`)).suppressions).toEqual([]);
    expect((await download(acme)).body).not.toContain(BOB);
    expect((await acme.api.call('GET', `${SUPPRESSIONS}/${bounce.id}`)).status).toBe(404);
    for (const route of [
      '?subaccount_id=globex',
      '/export?subaccount_id=globex',
      '/imports',
      '/policy',
    ])
      expect((await acme.api.call('GET', SUPPRESSIONS + route)).status).toBe(403);
  });

  test("an erasure finds its address where it is the subaccount of another's bounce", async () => {
    const tenant = await stack.tenant();
    const detail = { bounce_type: 'hard' };
    await tenant.observe(mailOf(tenant, ANN)('email.bounced', { recipient: BOB, detail }));
    const mentions = () =>
      Promise.all(
        ['suppressions', 'webhook_notices'].map(async (table) => {
          const query = `SELECT FROM ${table} t WHERE workspace_id = $1 AND strpos(t::text, $2) > 0`;
          return (await stack.database.query(query, [uuidOf(tenant.id), ANN])).length;
        }),
      );
    await eventually(async () => expect(await mentions()).toEqual([1, 1]));

    await tenant.api.ok('POST', '/v1/erasures', { email: ANN });

    await eventually(async () => expect(await mentions()).toEqual([0, 0]));
    expect(await listed(tenant)).toEqual([`${BOB} hard_bounce`]);
  });

  test('what a limited key adds holds for its subaccount alone, and it removes nothing else', async () => {
    const { tenant, acme, globex } = await twoCustomers();
    const [bounce] = await globex.api.all(SUPPRESSIONS);
    const remove = async ({ api }, { id }) =>
      (await api.call('DELETE', `${SUPPRESSIONS}/${id}`)).status;
    await add(tenant, { email: 'cy@example.com', note: 'For staff' });

    const { status, body: own } = await add(acme, { email: 'cy@example.com', note: 'Ours' });

    expect([status, own.scope]).toEqual([201, { type: 'subaccount', id: 'acme' }]);
    expect(
      (await acme.api.all(`${SUPPRESSIONS}/history?email=cy@example.com`)).map(({ note }) => note),
    ).toEqual(['Ours']);
    expect((await add(acme, { email: ANN, subaccount_id: 'globex' })).status).toBe(403);
    expect((await add(acme, { email: ANN, reason: 'hard_bounce' })).status).toBe(422);
    expect([await remove(globex, own), await remove(acme, bounce)]).toEqual([404, 404]);
    expect([await remove(globex, bounce), await remove(acme, own)]).toEqual([403, 204]);
  });

  test('an export, and the JSON of the list, import with the same scopes, and undo whole', async () => {
    const { tenant } = await twoCustomers('subaccount');
    for (const subaccount_id of ['=1', 'a, "b"', undefined])
      await add(tenant, { email: ANN, subaccount_id });
    const records = await tenant.api.all(SUPPRESSIONS);

    for (const file of [(await download(tenant)).body, JSON.stringify(records)]) {
      const other = await stack.tenant();
      const { id } = (await upload(other, file)).body;
      expect(scopesIn(await other.api.all(SUPPRESSIONS))).toEqual(scopesIn(records));
      await other.api.ok('POST', `${SUPPRESSIONS}/imports/${id}/undo`);
      expect(await listed(other)).toEqual([]);
    }
    const forAll = (await download(tenant, '?scope=workspace')).body.trim().split('\n');
    expect([forAll.length, forAll[0].includes('subaccount_id')]).toEqual([3, false]);
  });

  test("a provider's own subaccounts narrow no record", async () => {
    const tenant = await stack.tenant();

    await upload(
      tenant,
      `recipient,type,source,subaccount_id\n${ANN},non_transactional,Spam Complaint,7`,
    );

    expect(scopesIn(await tenant.api.all(SUPPRESSIONS))).toEqual([`${ANN} *`]);
  });
});
