import { AuditTrail } from '@mailtrail/audit';
import { freePort } from '@mailtrail/database';
import { uuidOf } from '@mailtrail/events';
import { ApiClient, eventually, refuseRows, TestIssuer } from '@mailtrail/testing';
import { colleague, join, PASSWORD, PersonClient, tokenIn } from '../support/people';
import { startStack } from '../support/stack';

const BACK = 'http://127.0.0.1/sign-in';
const OTHER_PASSWORD = 'another long password';

let stack, issuer, tenant, api;
beforeAll(async () => {
  issuer = await TestIssuer.start(BACK);
  stack = await startStack({ ...issuer.settings, MAILTRAIL_TRUSTED_PROXIES: '127.0.0.0/8' });
});
beforeEach(async () => ({ api } = tenant = await stack.tenant()));
afterAll(() => Promise.all([stack?.stop(), issuer?.stop()]));

const browser = () => new PersonClient(api.url);
const outcome = ({ status, body }) => [status, body.error?.code];
const invite = (role = 'viewer', email = colleague()) =>
  api.ok('POST', '/v1/people', { email, role });
const accept = (invited, password = PASSWORD, as = browser()) =>
  as.call('POST', '/v1/sign-in/invitation', { token: tokenIn(invited), password });
const signIn = (email, password = PASSWORD, { as = browser(), from } = {}) =>
  as.call('POST', '/v1/sign-in/password', { email, password }, from && { 'x-forwarded-for': from });
const isIn = async (person) => (await person.call('GET', '/v1/caller')).status === 200;
const expire = ({ id }) =>
  stack.database.query('UPDATE people SET invitation_expires_at = now() WHERE id = $1', [
    uuidOf(id),
  ]);
const trail = async (query = '') =>
  (await api.all(`/v1/audit${query}`)).reverse().map(({ actor, action }) => `${actor} ${action}`);

describe('invitations', () => {
  test('a link sets a password and signs in, with a cookie that no script or other site gets', async () => {
    const [invited, person] = [await invite('support', ' Lead@Staff.example '), browser()];

    const { headers } = await accept(invited, PASSWORD, person);

    expect(headers.get('set-cookie')).toMatch(/; HttpOnly; SameSite=Strict$/);
    expect(await person.get('/v1/caller')).toMatchObject({
      name: 'lead@staff.example',
      role: 'support',
      permissions: ['read', 'suppress'],
    });
    expect((await signIn('LEAD@staff.example')).status).toBe(200);
    expect((await trail()).slice(1)).toEqual(
      ['joined', 'signed_in', 'signed_in'].map((deed) => `lead@staff.example person.${deed}`),
    );
  });

  test('a link that is used, expired, replaced or cut short is refused with its cause', async () => {
    const [used, expired, replaced] = [await invite(), await invite(), await invite()];
    const twice = await Promise.all([accept(used), accept(used, OTHER_PASSWORD)]);
    await expire(expired);
    const fresh = await api.ok('POST', `/v1/people/${replaced.id}/invitation`);
    const cut = { invitation_url: fresh.invitation_url.slice(0, -1) };

    expect(twice.map(({ status }) => status).sort()).toEqual([200, 409]);
    expect(
      (await Promise.all([used, expired, replaced, cut].map((each) => accept(each)))).map(outcome),
    ).toEqual(
      ['used', 'expired', 'unknown', 'unknown'].map((cause) => [409, `invitation_${cause}`]),
    );
    expect((await api.get(`/v1/people?q=${expired.email}`)).data).toMatchObject([
      { status: 'expired' },
    ]);
  });

  test('a password that is refused does not use the link up', async () => {
    const invited = await invite();

    expect((await accept(invited, 'short')).body.error.message).toContain('at least 12');
    expect((await accept(invited)).status).toBe(200);
  });

  test('a new link replaces a forgotten password, and ends the sessions that it began', async () => {
    const person = await join(api, { role: 'viewer' });
    const again = await api.ok('POST', `/v1/people/${person.id}/invitation`);
    expect(await isIn(person)).toBe(true);

    await accept(again, OTHER_PASSWORD);

    expect(await isIn(person)).toBe(false);
    expect((await signIn(person.email)).status).toBe(401);
    expect((await signIn(person.email, OTHER_PASSWORD)).status).toBe(200);
  });

  test('the password that one workspace sets for an address opens no other', async () => {
    const [same, rival] = [await stack.tenant(), await stack.tenant()];
    const person = await join(api, { role: 'admin' });
    const { email } = person;
    await join(same.api, { email, role: 'viewer' });
    const impostor = await join(rival.api, { email, role: 'admin', password: OTHER_PASSWORD });

    const opened = async (password) =>
      (await signIn(email, password)).body.workspaces.map(({ id, role }) => [id, role]);
    expect(await opened(PASSWORD)).toEqual([
      [tenant.id, 'admin'],
      [same.id, 'viewer'],
    ]);
    expect(await opened(OTHER_PASSWORD)).toEqual([[rival.id, 'admin']]);
    impostor.workspaceId = tenant.id;
    expect(outcome(await impostor.call('GET', '/v1/people'))).toEqual([401, 'not_in_workspace']);
    const [{ id }] = (await person.get('/v1/sessions')).data;
    expect((await impostor.call('DELETE', `/v1/sessions/${id}`)).status).toBe(404);
  });
});

describe('passwords', () => {
  test('a wrong password, an unknown person and one who has not joined get the same answer', async () => {
    const [{ email }, invited] = [await join(api, { role: 'viewer' }), await invite()];

    const answers = await Promise.all(
      [email, colleague(), invited.email].map((each) => signIn(each, OTHER_PASSWORD)),
    );

    const shapes = answers.map(({ status, body }) => ({ status, ...body.error, request_id: '' }));
    expect(shapes).toEqual(Array(3).fill({ ...shapes[0], status: 401, code: 'wrong_password' }));
  });

  test('guessing is stopped, also all at once, and does not lock the person out', async () => {
    const { email } = await join(api, { role: 'viewer' });
    const guess = (password) => signIn(email, password, { from: '192.0.2.1' });

    const answers = await Promise.all(Array.from({ length: 60 }, () => guess(OTHER_PASSWORD)));

    expect(answers.filter(({ status }) => status === 401)).toHaveLength(10);
    const right = await guess(PASSWORD);
    expect(outcome(right)).toEqual([429, 'too_many_guesses']);
    expect(Number(right.headers.get('retry-after'))).toBeGreaterThan(800);
    expect((await signIn(email, PASSWORD, { from: '192.0.2.2' })).status).toBe(200);
  });

  test('many sign-ins at once with the right password leave no count behind', async () => {
    const { email } = await join(api, { role: 'viewer' });

    await Promise.all(Array.from({ length: 25 }, () => signIn(email)));

    expect((await signIn(email)).status).toBe(200);
  });

  test("setting passwords in one workspace is no way to guess an address's password in another", async () => {
    const [{ id, email }, rival] = [await join(api, { role: 'admin' }), await stack.tenant()];
    const impostor = await join(rival.api, { email, role: 'viewer', password: OTHER_PASSWORD });
    const link = () => rival.api.ok('POST', `/v1/people/${impostor.id}/invitation`);
    for (let n = 2; n <= 10; n++) await accept(await link(), OTHER_PASSWORD, impostor);

    const change = { current_password: OTHER_PASSWORD, password: PASSWORD };
    const answers = [
      await impostor.call('POST', '/v1/session/password', change),
      await accept(await link(), PASSWORD),
    ];

    expect(answers.map(outcome)).toEqual(Array(2).fill([429, 'too_many_guesses']));
    expect((await accept(await api.ok('POST', `/v1/people/${id}/invitation`))).status).toBe(200);
  });

  test('a change takes the current password, and ends the other sessions', async () => {
    const [person, other] = [await join(api, { role: 'viewer' }), browser()];
    await signIn(person.email, PASSWORD, { as: other });
    const change = (current_password) =>
      person.call('POST', '/v1/session/password', { current_password, password: OTHER_PASSWORD });

    expect((await change('not the password')).body.error.details).toMatchObject([
      { param: 'current_password' },
    ]);
    expect((await change(PASSWORD)).status).toBe(204);

    expect([await isIn(person), await isIn(other)]).toEqual([true, false]);
    expect((await signIn(person.email, OTHER_PASSWORD)).status).toBe(200);
  });
});

describe('sessions', () => {
  test.each([
    [
      'signing out',
      (person) =>
        new PersonClient(person.url).call('DELETE', '/v1/session', undefined, {
          cookie: [...person.cookies][0].join('='),
        }),
    ],
    ['an admin', ({ id }) => api.ok('DELETE', `/v1/people/${id}/sessions`)],
    ['a removal', ({ id }) => api.ok('DELETE', `/v1/people/${id}`)],
    [
      'its time',
      ({ email }) =>
        stack.database.query('UPDATE sessions SET expires_at = now() WHERE email = $1', [email]),
    ],
    [
      'another of the same person',
      async ({ email }) => {
        const other = browser();
        await signIn(email, PASSWORD, { as: other });
        const { id } = (await other.get('/v1/sessions')).data.find((each) => !each.is_current);
        await other.ok('DELETE', `/v1/sessions/${id}`);
      },
    ],
  ])('a session is ended at once by %s', async (_, end) => {
    const person = await join(api, { role: 'viewer' });
    expect(await isIn(person)).toBe(true);

    await end(person);

    expect(outcome(await person.call('GET', '/v1/caller'))).toEqual([401, 'no_session']);
  });

  test("nothing that another site's page can send counts as the person", async () => {
    const person = await join(api, { role: 'admin' });
    const relay = { host: 'edge.example' };
    const from = (site) => ({ 'sec-fetch-site': site });
    const form = { 'content-type': 'text/plain' };
    const change = JSON.stringify({ current_password: PASSWORD, password: OTHER_PASSWORD });

    for (const site of ['cross-site', 'same-site']) {
      expect(outcome(await person.call('POST', '/v1/relays', relay, from(site)))).toEqual([
        403,
        'cross_site',
      ]);
    }
    expect((await person.call('POST', '/v1/session/password', change, form)).status).toBe(400);
    const preflight = await person.call('OPTIONS', '/v1/relays', undefined, {
      origin: 'http://a.example',
    });
    expect(preflight.headers.has('access-control-allow-origin')).toBe(false);
    person.workspaceId = undefined;
    expect(outcome(await person.call('POST', '/v1/relays', relay))).toEqual([401, 'missing_key']);
    expect(await api.all('/v1/relays')).toEqual([]);
  });

  test('no shared cache may keep what a session reads', async () => {
    const person = await join(api, { role: 'viewer' });

    for (const path of ['/v1/session', '/v1/email/suppressions'])
      expect((await person.call('GET', path)).headers.get('cache-control')).toBe('no-store');
  });

  test('a new role holds at once, also for a session that has begun', async () => {
    const person = await join(api, { role: 'developer' });

    await api.ok('PATCH', `/v1/people/${person.id}`, { role: 'viewer', subaccount_id: 'acme' });

    expect(await person.get('/v1/caller')).toMatchObject({
      permissions: ['read'],
      subaccount_id: 'acme',
    });
  });
});

describe('admins', () => {
  test('the last admin cannot be removed, demoted or limited, and one who never came does not count', async () => {
    const admin = await join(api, { role: 'admin' });
    const mistyped = await invite('admin');
    await join(api, { role: 'admin', subaccount_id: 'acme' });
    const path = `/v1/people/${admin.id}`;

    for (const request of [
      ['DELETE', path],
      ['PATCH', path, { role: 'developer' }],
      ['PATCH', path, { subaccount_id: 'acme' }],
    ])
      expect(outcome(await admin.call(...request))).toEqual([409, 'last_admin']);
    expect((await admin.call('DELETE', `/v1/people/${mistyped.id}`)).status).toBe(204);
  });

  test('two admins who remove each other at once leave one', async () => {
    const admins = [await join(api, { role: 'admin' }), await join(api, { role: 'admin' })];

    await Promise.all(admins.map(({ id }) => api.call('DELETE', `/v1/people/${id}`)));

    expect(await api.all('/v1/people')).toHaveLength(1);
  });

  test('nobody makes, changes or ends a key or a person with more reach than their own', async () => {
    const narrow = await tenant.keyFor({ scopes: ['read', 'manage'] });
    const limited = await tenant.keyFor({ subaccountId: 'acme' });
    const [admin, viewer] = [await invite('admin'), await invite('viewer')];
    const { id: keyId } = await api.get('/v1/key');
    const email = colleague();

    for (const [client, ...request] of [
      [narrow, 'POST', '/v1/keys', { scopes: ['read', 'send'] }],
      [narrow, 'DELETE', `/v1/keys/${keyId}`],
      [narrow, 'POST', '/v1/people', { email, role: 'developer' }],
      [narrow, 'PATCH', `/v1/people/${viewer.id}`, { role: 'admin' }],
      [narrow, 'POST', `/v1/people/${admin.id}/invitation`],
      [narrow, 'DELETE', `/v1/people/${admin.id}`],
      [limited, 'POST', '/v1/keys', { scopes: ['read'], subaccount_id: 'globex' }],
      [limited, 'POST', '/v1/keys', { scopes: ['read'], subaccount_id: null }],
      [limited, 'POST', '/v1/people', { email, role: 'viewer', subaccount_id: null }],
    ])
      expect([request, outcome(await client.call(...request))]).toEqual([
        request,
        [403, 'beyond_reach'],
      ]);
    const made = await limited.ok('POST', '/v1/keys', { name: 'app', scopes: ['suppress'] });
    expect(await new ApiClient(api.url, made.key).get('/v1/key')).toMatchObject({
      scopes: ['suppress'],
      subaccount_id: 'acme',
    });
  });

  test("a subaccount's key cannot be an operator's", async () => {
    const body = { scopes: ['read', 'operator'], subaccount_id: 'acme' };
    const operator = await tenant.keyFor({ scopes: ['read', 'manage', 'operator'] });

    const { status, body: answer } = await operator.call('POST', '/v1/keys', body);

    expect([status, answer.error.message]).toEqual([403, expect.stringContaining('whole server')]);
  });

  test('a person whose link a subaccount has held is not let out of it, since it may know the password', async () => {
    const customer = await tenant.keyFor({ subaccountId: 'acme' });
    const own = await join(customer, { role: 'viewer' });
    const [relinked, other] = await Promise.all(
      [1, 2].map(() => join(api, { role: 'viewer', subaccount_id: 'acme' })),
    );
    await customer.ok('POST', `/v1/people/${relinked.id}/invitation`);
    await api.ok('POST', `/v1/people/${own.id}/invitation`);
    const change = async ({ id }, body) =>
      outcome(await api.call('PATCH', `/v1/people/${id}`, body));

    expect([
      await change(own, { subaccount_id: null }),
      await change(relinked, { subaccount_id: 'globex' }),
      await change(own, { role: 'support', subaccount_id: 'acme' }),
      await change(other, { subaccount_id: null }),
    ]).toEqual([
      [409, 'invited_by_subaccount'],
      [409, 'invited_by_subaccount'],
      [200, undefined],
      [200, undefined],
    ]);
  });

  test('an answer with a secret is not given to another key that knows its Idempotency-Key', async () => {
    const others = await Promise.all(
      [{ subaccountId: 'acme' }, { scopes: ['manage', 'operator'] }].map(tenant.keyFor),
    );

    for (const [path, body] of [
      ['/v1/keys', { scopes: ['read'] }],
      ['/v1/people', { email: colleague(), role: 'viewer' }],
      [`/v1/people/${(await invite()).id}/invitation`, undefined],
      ['/v1/workspaces', { name: tenant.id.slice(3), admin_email: colleague() }],
    ]) {
      const make = async (client) =>
        (await client.call('POST', path, body, { 'Idempotency-Key': path })).body;
      const first = await make(api);
      expect(JSON.stringify(first)).toMatch(/"(?:key|invitation_url)"/);
      for (const client of others) expect(await make(client)).not.toEqual(first);
      expect(await make(api)).toEqual(first);
    }
  });

  test('any other answer is given again to all keys of the workspace, as in the first release', async () => {
    const other = await tenant.keyFor({});

    for (const [path, body] of [
      ['/v1/erasures', { email: 'gone@example.com' }],
      ['/v1/operator/dead-letters/replay', {}],
    ]) {
      const make = (client) => client.call('POST', path, body, { 'Idempotency-Key': path });
      await make(api);
      expect((await make(other)).headers.get('idempotency-replay')).toBe('true');
    }
  });

  test("the first workspace's admins run the server, and make workspaces", async () => {
    const { id: workspaceId, api: owner } = await stack.firstTenant();
    const admin = await join(owner, { role: 'admin' });

    const own = await admin.ok('POST', '/v1/workspaces', { name: 'own' });
    const given = await admin.ok('POST', '/v1/workspaces', {
      name: 'given',
      admin_email: colleague(),
    });

    expect((await admin.call('GET', '/v1/operator/lag')).status).toBe(200);
    expect((await admin.get('/v1/session')).workspaces.map(({ id }) => id)).toEqual([
      workspaceId,
      own.id,
    ]);
    expect((await accept(given.admin)).body.workspaces).toMatchObject([
      { id: given.id, role: 'admin' },
    ]);
    expect(outcome(await admin.call('POST', '/v1/workspaces', { name: 'own' }))).toEqual([
      409,
      'name_taken',
    ]);
    const watcher = await tenant.keyFor({ scopes: ['operator'] });
    expect(
      (await watcher.call('POST', '/v1/workspaces', { name: 'x', admin_email: colleague() }))
        .status,
    ).toBe(403);
  });
});

describe('OpenID Connect', () => {
  /** `before` may alter the provider's page, and `after` the address that it sends back to. */
  async function throughProvider(login, { before, after, as = browser() } = {}) {
    const page = new URL(
      (await as.ok('POST', '/v1/sign-in/oidc/begin', { redirect_uri: BACK })).url,
    );
    before?.(page.searchParams, as);
    const back = await issuer.signIn(page, login);
    after?.(back.searchParams, as);
    return as.call('POST', '/v1/sign-in/oidc', { query: back.search });
  }

  test('an invited person signs in with no link, which is then used up', async () => {
    const [invited, person] = [await invite('developer'), browser()];

    const { body } = await throughProvider(invited.email.toUpperCase(), { as: person });

    expect(body).toMatchObject({ method: 'oidc', name: 'Name From The Provider' });
    expect(await person.get('/v1/caller')).toMatchObject({ id: invited.id, role: 'developer' });
    expect(outcome(await accept(invited))).toEqual([409, 'invitation_used']);
    expect(await trail(`?actor=${invited.id}`)).toEqual(
      ['joined', 'signed_in'].map((deed) => `${invited.email} person.${deed}`),
    );
  });

  test('a person with a password can use both ways', async () => {
    const { email } = await join(api, { role: 'viewer' });

    expect([(await throughProvider(email)).status, (await signIn(email)).status]).toEqual([
      200, 200,
    ]);
  });

  test.each([
    ['a state that is not ours', 'bad_state', { after: (query) => query.set('state', 'other') }],
    ['a browser that did not begin', 'bad_state', { after: (_, as) => as.cookies.clear() }],
    ['a token for another nonce', 'bad_nonce', { before: (query) => query.set('nonce', 'other') }],
    ['another issuer', 'bad_issuer', { after: (query) => query.set('iss', 'http://127.0.0.1:1') }],
    [
      'a code that the provider does not know',
      'provider_refused',
      { after: (query) => query.set('code', 'x') },
    ],
  ])('%s is refused', async (_, code, faults) => {
    const { email } = await invite();

    const answer = await throughProvider(email, faults);

    expect([...outcome(answer), answer.headers.get('set-cookie')]).toEqual([401, code, null]);
  });

  test('an unverified address, a stranger, a lapsed invitation and a denial are refused with their cause', async () => {
    const [unverified, lapsed] = [
      await invite('viewer', `unverified-${colleague()}`),
      await invite(),
    ];
    await expire(lapsed);

    const logins = [unverified.email, colleague(), lapsed.email, ''];
    const answers = await Promise.all(logins.map((login) => throughProvider(login)));

    expect(answers.map(outcome)).toEqual(
      ['unverified_address', 'not_invited', 'invitation_expired', 'provider_refused'].map(
        (code) => [401, code],
      ),
    );
  });

  test("another account with a person's address gets in only by a new invitation", async () => {
    const [{ id, email }, leaver] = [await invite(), browser()];
    await throughProvider(email, { as: leaver });

    expect(outcome(await throughProvider(`${email}/2`))).toEqual([401, 'other_account']);
    await api.ok('POST', `/v1/people/${id}/invitation`);
    expect((await throughProvider(`${email}/2`)).status).toBe(200);
    expect(await isIn(leaver)).toBe(false);
  });

  test("whoever sets an address's password in one workspace neither sees nor ends its sessions in another", async () => {
    const [{ email }, rival, person] = [await invite(), await stack.tenant(), browser()];
    const impostor = await join(rival.api, { email, role: 'viewer' });
    await throughProvider(email, { as: person });
    const { id } = (await person.get('/v1/sessions')).data.find((each) => each.is_current);

    expect((await impostor.get('/v1/sessions')).data).toMatchObject([{ is_current: true }]);
    expect((await impostor.call('DELETE', `/v1/sessions/${id}`)).status).toBe(404);
  });

  /** Until the test ends. */
  const set = (name, value) => jest.replaceProperty(stack.settings, name, value);
  afterEach(() => jest.restoreAllMocks());

  test('with passwords turned off, only the provider and keys let anybody in', async () => {
    const [person, invited] = [await join(api, { role: 'viewer' }), await invite()];

    set('passwordSignIn', false);

    expect(await isIn(person)).toBe(false);
    expect(outcome(await signIn(person.email))).toEqual([401, 'passwords_off']);
    expect(outcome(await accept(invited))).toEqual([401, 'passwords_off']);
    expect((await throughProvider(person.email)).status).toBe(200);
  });

  test('the sessions that a provider began end when it is taken out of the settings', async () => {
    const person = browser();
    await throughProvider((await invite()).email, { as: person });
    expect(await isIn(person)).toBe(true);

    set('oidcIssuer', undefined);

    expect(await isIn(person)).toBe(false);
  });

  test('a provider that is away, or that calls itself by another name, is reported as such', async () => {
    const begin = () => browser().call('POST', '/v1/sign-in/oidc/begin', { redirect_uri: BACK });
    const nowhere = `http://127.0.0.1:${await freePort()}`;
    // What was discovered is kept for an hour.
    const now = Date.now.bind(Date);
    jest.spyOn(Date, 'now').mockImplementation(() => now() + 2 * 3_600_000);

    set('oidcIssuer', nowhere);
    expect((await begin()).body.error.message).toContain('The sign-in provider is unavailable');
    set('oidcIssuer', issuer.url.replace('127.0.0.1', 'localhost'));
    expect(outcome(await begin())).toEqual([401, 'bad_issuer']);
  });
});

describe('the audit trail', () => {
  test('a sign-in that cannot be recorded does not happen, and is no wrong guess', async () => {
    const { email } = await join(api, { role: 'viewer' });
    const allow = await refuseRows(
      stack.database,
      'INSERT ON audit_entries',
      `NEW.actor = '${email}'`,
      'disk_full',
    );

    const answers = await Promise.all(Array.from({ length: 10 }, () => signIn(email)));

    expect(answers.map(({ status }) => status)).toEqual(Array(10).fill(503));

    await allow();
    expect(
      await stack.database.query('SELECT FROM sessions WHERE email = $1', [email]),
    ).toHaveLength(1);
    expect((await signIn(email)).status).toBe(200);
  });

  test('entries are found by action, actor, subject, words and time, and hold no secret', async () => {
    const person = await join(api, { role: 'admin' });
    const key = await person.ok('POST', '/v1/keys', { name: 'Shop %_', scopes: ['read'] });
    await person.ok('POST', '/v1/sources', {
      format: 'postmark',
      secret: 'a-password-for-the-source',
    });
    const created = [`${person.email} key.created`];

    for (const query of [
      'action=key',
      'action=key.created',
      'q=shop%20%25_',
      `subject=${encodeURIComponent(`shop %_ (…${key.last_four})`)}`,
    ])
      expect(await trail(`?${query}`)).toEqual(created);
    expect(await trail(`?actor=${person.email.toUpperCase()}`)).toHaveLength(4);
    expect(await trail('?before=2020-01-01T00:00:00Z')).toEqual([]);
    const stored = JSON.stringify(await stack.database.query('SELECT * FROM audit_entries'));
    for (const secret of [
      key.key,
      PASSWORD,
      'a-password-for-the-source',
      ...person.cookies.values(),
    ])
      expect(stored).not.toContain(secret);
  });

  test('an erasure takes the address out, and leaves who did what', async () => {
    const email = 'gone@example.com';
    await api.ok('POST', '/v1/email/suppressions', { email, note: `${email} asked by phone` });

    const { id } = await api.ok('POST', '/v1/erasures', { email });
    await eventually(
      async () => expect((await api.get(`/v1/erasures/${id}`)).status).toBe('completed'),
      30_000,
    );

    const entries = await api.all('/v1/audit');
    expect(entries.map(({ action }) => action)).toEqual([
      'erasure.requested',
      'suppression.created',
    ]);
    expect(JSON.stringify(entries)).not.toContain(email);
    expect(entries[1].note).toMatch(/^erased-\w+@erased.invalid asked by phone$/);
    // The record stays, and its id would lead back to the address.
    expect(entries[1].subject_id).toBeNull();
  });

  test('entries go when their time is up', async () => {
    for (const host of ['old.example', 'new.example']) await api.ok('POST', '/v1/relays', { host });
    await stack.database.query(
      `UPDATE audit_entries SET at = now() - interval '401 days' WHERE subject = 'old.example'`,
    );

    await new AuditTrail(stack.database).expire(stack.settings.auditRetention);

    expect(await api.all('/v1/audit')).toMatchObject([{ subject: 'new.example' }]);
  });
});
