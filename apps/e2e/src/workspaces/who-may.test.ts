import { ApiClient } from '@mailtrail/testing';
import { FULL_SCOPES, SCOPES } from '@mailtrail/workspaces';
import { join, PASSWORD } from '../support/people';
import { startStack } from '../support/stack';
import { WHO_MAY } from './who-may';

const ROLES = ['viewer', 'support', 'developer', 'admin', 'operator'];

/** Bodies that pass validation, where a route looks at its caller only after that. */
const BODIES = { '/v1/session/password': { current_password: 'wrong', password: PASSWORD } };

let stack, tenant;
beforeAll(async () => {
  stack = await startStack();
  tenant = await stack.tenant();
});
afterAll(() => stack.stop());

/** With ids that name nothing and empty bodies, a caller who is let in changes next to nothing. */
async function isLetIn(client, { method, path }) {
  const url = path
    .replace('/sessions/{id}', `/sessions/ses_${'0'.repeat(26)}`)
    .replace(/\{\w+\}/g, 'x');
  const body = ['GET', 'DELETE'].includes(method) ? undefined : (BODIES[path] ?? {});
  const { status } = await client.call(method, url, body);
  return status < 500 ? ![401, 403].includes(status) : status;
}

async function expectWalk(client, may) {
  // The open routes check their callers in ways of their own, and signing out comes last.
  const isSignOut = ({ method, path }) => Number(`${method} ${path}` === 'DELETE /v1/session');
  const rows = WHO_MAY.filter(({ role }) => role !== 'anyone').sort(
    (a, b) => isSignOut(a) - isSignOut(b),
  );
  const wrong = [];
  for (const row of rows) {
    const outcome = await isLetIn(client, row);
    if (outcome !== may(row)) wrong.push(`${row.method} ${row.path}: ${outcome}`);
  }
  expect(wrong).toEqual([]);
}

const mayPerson =
  (own) =>
  ({ role }) =>
    role === 'person' || ROLES.slice(0, ROLES.indexOf(own) + 1).includes(role);
const mayKey =
  (scopes) =>
  ({ scope }) =>
    scope === 'any' ||
    scopes.includes(scope) ||
    (scope === 'suppress' && scopes.includes('manage'));

test('the table has every route of the OpenAPI document, which says the same of it', async () => {
  const { paths } = await tenant.api.get('/openapi.json');

  const described = Object.entries(paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, { security, description }]) => {
      const who = security
        ? [/`(\w+)`/.exec(description)?.[1] ?? 'any', !description.includes('refuses')]
        : [];
      return [method.toUpperCase(), path, ...who].join(' ');
    }),
  );

  const listed = WHO_MAY.map(({ method, path, scope, takesLimited }) =>
    [method, path, ...(['anyone', 'none'].includes(scope) ? [] : [scope, takesLimited])].join(' '),
  );
  expect(described.sort()).toEqual(listed.sort());
});

test('a wrong key may do nothing', () =>
  expectWalk(new ApiClient(tenant.api.url, 'wrong'), () => false));

test.each(ROLES)('a person who is %s may do what the table says, and no more', async (role) => {
  const person = await (role === 'operator'
    ? join((await stack.firstTenant()).api, { role: 'admin' })
    : join(tenant.api, { role }));

  await expectWalk(person, mayPerson(role));
});

test.each([[[]], ...SCOPES.map((scope) => [[scope]])])(
  'a key with the scopes %j may do what the table says, and no more',
  async (scopes) => expectWalk(await tenant.keyFor({ scopes }), mayKey(scopes)),
);

test("a subaccount's key and a subaccount's admin may use only the routes that can be limited", async () => {
  const first = await stack.firstTenant();
  const key = await first.keyFor({ subaccountId: 'acme' });
  const admin = await join(first.api, { role: 'admin', subaccount_id: 'acme' });

  await expectWalk(key, (row) => row.takesLimited && mayKey(FULL_SCOPES)(row));
  await expectWalk(admin, (row) => row.takesLimited && mayPerson('admin')(row));
});
