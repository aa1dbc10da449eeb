// Walks every route of the OpenAPI document, so a new route is covered without being named here.
import { freePort } from '@mailtrail/database';
import { uuidOf } from '@mailtrail/events';
import {
  eventually,
  feedbackReport,
  observer,
  startDns,
  syslog,
  TestProvider,
  WebhookReceiver,
} from '@mailtrail/testing';
import { startStack } from '../support/stack';

/** In every text of the owner's. */
const MARK = 'classified';
const ADDRESS = `${MARK}@example.com`;
/** Whose the owner's mail is. A neighbour is another customer, of the same workspace. */
const SUBACCOUNT = { subaccount_id: `${MARK}-customer` };

/** Bodies that pass validation, so that the request gets as far as the look-up. */
const ADDRESS_ROUTE = '/v1/email/addresses/{address}';
const BODIES = {
  'post /v1/email/suppressions/check': { emails: [ADDRESS] },
  'patch /v1/webhooks/{id}': { description: 'taken' },
  'put /v1/labels/rules/{id}': { field: 'host', gives: 'subaccount' },
  'post /v1/relays': { host: 'edge.example' },
  'patch /v1/sources/{id}': { name: 'taken' },
};

let stack, dns, provider, receiver, owner, stranger, routes;
let neighbour, strangersNeighbour, neighboursReceiver;
/** For each path parameter, what the owner could put there. */
const values = {};

beforeAll(async () => {
  dns = await startDns();
  const nowhere = `127.0.0.1:${await freePort()}`;
  provider = await TestProvider.start();
  stack = await startStack({
    ...provider.settings('GOOGLE', `smtp://${nowhere}`, `imap://${nowhere}`),
    MAILTRAIL_DNS_SERVERS: dns.address,
    MAILTRAIL_ALLOW_NETWORKS: '127.0.0.0/8',
    MAILTRAIL_SMTP_URL: `smtp://${nowhere}`,
  });
  [owner, stranger] = [await stack.tenant(), await stack.tenant()];
  receiver = await (await WebhookReceiver.start()).subscribe(owner.api, { description: MARK });
  const { api } = owner;
  [neighbour, strangersNeighbour] = await Promise.all(
    [owner, stranger].map(async ({ keyFor }) => ({ api: await keyFor({ subaccountId: 'next' }) })),
  );
  neighboursReceiver = await WebhookReceiver.start();
  for (const { api } of [neighbour, strangersNeighbour])
    await api.ok('POST', '/v1/webhooks', {
      url: neighboursReceiver.url,
      events: ['*'],
      include: ['message'],
    });

  const see = observer(owner.id, {
    accepted_at: new Date(Date.now() - 3_600_000).toISOString(),
    from: `news@${MARK}.example`,
    subject: MARK,
    tags: [{ name: MARK, value: MARK }],
    labels: SUBACCOUNT,
  });
  await owner.observe(
    see('email.bounced', { recipient: ADDRESS, detail: { bounce_type: 'hard', bounce_class: 10 } }),
  );
  await api.ingest([syslog('dovecot', 'hello'), `a line that is ${MARK}`]);
  await api.ingest([feedbackReport(null, { subject: MARK })]);
  await api.ok('POST', '/v1/sources', { format: 'postmark', name: MARK });
  await api.ok('POST', '/v1/relays', { host: `${MARK}.example` });
  await api.ok('POST', '/v1/email/messages', {
    from: 'news@example.com',
    to: [ADDRESS],
    subject: MARK,
    text: MARK,
    ...SUBACCOUNT,
    scheduled_at: new Date(Date.now() + 3_600_000).toISOString(),
  });
  await api.settled();
  await eventually(() => expect(receiver.events('email_suppression.created')).toHaveLength(1));

  await api.ok('POST', `/v1/email/suppressions/import?name=${MARK}`, `${MARK}-listed@example.com`);
  const rule = await api.ok('POST', '/v1/labels/rules', { field: 'host', gives: 'tag', tag: MARK });
  const outreachIds = await addIdentity(api, nowhere);
  const erasure = await api.ok('POST', '/v1/erasures', { email: 'nobody@example.com' });
  const person = await api.ok('POST', '/v1/people', {
    email: ADDRESS,
    role: 'viewer',
    ...SUBACCOUNT,
  });
  const key = await api.ok('POST', '/v1/keys', { name: MARK, scopes: ['read'], ...SUBACCOUNT });
  const lists = [
    'email/messages',
    'email/suppressions',
    'email/suppressions/imports',
    'email/unlinked-reports',
    'webhooks',
    'sources',
    'relays',
  ];
  values.id = (await Promise.all(lists.map((list) => api.all(`/v1/${list}`))))
    .flat()
    .filter(({ subaccount_id }) => subaccount_id !== 'next')
    .map(({ id }) => id)
    .concat(outreachIds, erasure.id, rule.id, person.id, key.id);
  values.workspaceId = [owner.id, uuidOf(owner.id)];

  const { paths } = await api.get('/openapi.json');
  // The operator's routes show the whole server, and are sealed by their scope. A follower's id is a
  // name that any workspace may choose for one of its own.
  const ofWorkspaces = Object.entries(paths).filter(
    ([path]) => !/^\/v1\/(?:operator\/|workspaces|ingest\/followers\/)/.test(path),
  );
  routes = ofWorkspaces.flatMap(([path, methods]) =>
    Object.entries(methods).flatMap(([method, { security }]) => (security ? { path, method } : [])),
  );
});
afterAll(() =>
  Promise.all([
    stack.stop(),
    receiver.stop(),
    neighboursReceiver.stop(),
    dns.stop(),
    provider.stop(),
  ]),
);

async function addIdentity(api, server) {
  const [handle, to] = [`${MARK}-sales@example.com`, `${MARK}-lead@example.com`];
  const post = (path, body) => api.ok('POST', `/v1/identities${path}`, body);
  const mailbox = { address: handle, smtpUrl: `smtp://${server}`, imapUrl: `imap://a:b@${server}` };
  await post('', { handle });
  const { id } = await post(`/${handle}/mailboxes`, mailbox);
  const [{ convId }] = (await post(`/${handle}/send`, { to, subject: MARK, text: MARK })).results;

  const signIn = { provider: 'google', redirectUri: 'http://127.0.0.1/back' };
  const { url } = await post(`/${handle}/mailboxes/sign-ins`, { ...signIn, address: ADDRESS });

  Object.assign(values, { handle: [handle], address: [to] });
  Object.assign(BODIES, {
    'post /v1/identities/{handle}/mailboxes': { ...mailbox, address: 'another@example.com' },
    'post /v1/identities/{handle}/mailboxes/sign-ins': { ...signIn, address: 'third@example.com' },
    'post /v1/identities/{handle}/mailboxes/{id}/sign-ins': signIn,
    'post /v1/identities/{handle}/mailboxes/sign-ins/complete': await provider.approve(url),
    'post /v1/identities/{handle}/send': { convId, text: 'Hello.' },
    'post /v1/identities/{handle}/pending/cancel': { convId },
    'post /v1/identities/{handle}/unsent/requeue': { convId },
    'post /v1/identities/{handle}/unsent/discard': { convId },
    'patch /v1/identities/{handle}/conversations/{id}': { unread: true },
  });
  return [id, convId];
}

function urlsFor(path) {
  const [parameter, name] = /\{(\w+)\}/.exec(path) ?? [];
  if (!parameter) return [path];
  return values[name].flatMap((value) => urlsFor(path.replace(parameter, value)));
}

async function call({ api }, { path, method }, url) {
  const body = BODIES[`${method} ${path}`] ?? (['post', 'patch'].includes(method) ? {} : undefined);
  const scheme = path.startsWith('/api/') ? 'AccessKey' : 'Bearer';
  const answer = await api.call(method.toUpperCase(), url, body, {
    authorization: `${scheme} ${api.key}`,
  });
  // A check repeats the address that it was asked about.
  return {
    status: answer.status,
    text: JSON.stringify(answer.body).replace(`"email":"${ADDRESS}","blocked":false`, ''),
  };
}

test("with another workspace's key, no route finds, shows or changes anything", async () => {
  const secrets = new RegExp([MARK, ...values.id, ...values.workspaceId].join('|'));
  const leaks = [];

  for (const route of routes) {
    for (const url of urlsFor(route.path)) {
      const { status, text } = await call(stranger, route, url);
      const isRefused = url === route.path ? status < 500 : status === 404;
      // Any address has an answer, and the stranger's must be that of one which it never wrote to.
      if (route.path === ADDRESS_ROUTE) {
        const unknown = await call(
          stranger,
          route,
          ADDRESS_ROUTE.replace('{address}', 'x@x.example'),
        );
        expect({ ...JSON.parse(text), address: '' }).toEqual({
          ...JSON.parse(unknown.text),
          address: '',
        });
        continue;
      }
      if (!isRefused || secrets.test(text)) leaks.push(`${route.method} ${url}: ${status} ${text}`);
    }
  }

  expect(leaks).toEqual([]);
  expect(await stranger.api.get('/v1/email/stats/summary')).not.toEqual(
    await owner.api.get('/v1/email/stats/summary'),
  );
});

test("a subaccount's key is answered on every route as if its workspace had no other mail", async () => {
  const ownIds =
    /\b(?:ws|key|whk|aud|req)_\w{26}|[\da-f-]{36}|(?<=_cursor":")[^"]+|(?<=name":"test \(…|last_four":"|actor":"test \(…|subject":"test \(…)\w+|\d{4}-\d\d-\d\dT[\d:.]+Z/g;
  const queries = [
    '',
    '?format=csv',
    `?q=${MARK}`,
    `?email=${ADDRESS}`,
    `?subaccount_id=${SUBACCOUNT.subaccount_id}`,
  ];
  const answer = async (who, route, url) => {
    const { status, text } = await call(
      who,
      route,
      url.replace(/ws_\w+|[\da-f-]{36}/, who === neighbour ? owner.id : stranger.id),
    );
    return `${route.method} ${url}: ${status} ${text.replace(ownIds, '')}`;
  };
  // A hard bounce holds for all, so anybody may learn that an address is blocked.
  const CHECK = '/v1/email/suppressions/check';

  for (const route of routes.filter(({ path }) => path !== CHECK)) {
    const isList = route.method === 'get' && !route.path.includes('{id}');
    for (const url of urlsFor(route.path).flatMap((url) =>
      isList ? queries.map((query) => url + query) : url,
    ))
      expect(await answer(neighbour, route, url)).toBe(
        await answer(strangersNeighbour, route, url),
      );
  }

  for (const [method, url, body] of [
    ['POST', CHECK, { emails: [ADDRESS] }],
    ['GET', `/v1/email/addresses/${ADDRESS}`],
  ]) {
    const text = JSON.stringify(await neighbour.api.ok(method, url, body)).replaceAll(ADDRESS, '');
    expect(text).toContain('hard_bounce');
    expect(text).not.toMatch(new RegExp([MARK, ...values.id].join('|')));
  }
  expect(neighboursReceiver.requests).toEqual([]);
});

test("two workspaces' followers of one name are two", async () => {
  await owner.api.ok('PUT', '/v1/ingest/followers/mx1', { from: 0, to: 5 });

  expect(await stranger.api.get('/v1/ingest/followers/mx1')).toEqual({ position: 0 });
  await stranger.api.ok('PUT', '/v1/ingest/followers/mx1', { from: 0, to: 9 });
  expect(await owner.api.get('/v1/ingest/followers/mx1')).toEqual({ position: 5 });
});

test("the same walk with the owner's key finds something on every route that takes an id", async () => {
  const isRemoval = ({ method }) => Number(method === 'delete');
  const blind = [];

  // The removals come last, and the most specific of them first.
  const withIds = routes.filter(({ path }) => path.includes('{'));
  for (const route of withIds.sort(
    (a, b) => isRemoval(a) - isRemoval(b) || b.path.length - a.path.length,
  )) {
    const statuses = [];
    for (const url of urlsFor(route.path)) statuses.push((await call(owner, route, url)).status);
    if (!statuses.some((status) => status < 300))
      blind.push(`${route.method} ${route.path}: ${statuses}`);
  }

  expect(withIds.length).toBeGreaterThan(10);
  expect(blind).toEqual([]);
});
