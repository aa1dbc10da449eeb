import { uuidOf } from '@mailtrail/events';
import { ApiClient, runMailtrail } from '@mailtrail/testing';
import { colleague, join, PASSWORD, PersonClient, tokenIn } from '../support/people';
import { startStack } from '../support/stack';

let stack, tenant;
beforeAll(async () => (stack = await startStack()));
beforeEach(async () => (tenant = await stack.tenant()));
afterAll(() => stack.stop());

const mailtrail = (...words) =>
  runMailtrail([...words, '--workspace', tenant.id], {
    env: { MAILTRAIL_DATABASE_URL: stack.databaseUrl, MAILTRAIL_PUBLIC_URL: stack.running.url },
  });

test('the command line makes an admin of somebody who is locked out, and says that it did', async () => {
  const { email } = await join(tenant.api, {
    role: 'viewer',
    subaccount_id: 'acme',
    password: 'a forgotten password',
  });

  const { stdout, stderr } = await mailtrail(
    'people',
    'invite',
    email,
    '--role',
    'admin',
    '--no-subaccount',
  );

  expect(stdout).toMatch(new RegExp(`^${stack.running.url}/join#invitation=\\S+\n$`));
  expect(stderr).toContain(`Changed ${email} (viewer of the subaccount acme)`);
  const admin = new PersonClient(stack.running.url);
  const token = tokenIn({ invitation_url: stdout.trim() });
  await admin.ok('POST', '/v1/sign-in/invitation', { token, password: PASSWORD });
  expect(await admin.get('/v1/caller')).toMatchObject({ role: 'admin', subaccount_id: null });
  const entry = JSON.parse(
    (await mailtrail('audit', '--action', 'person.changed', '--json')).stdout,
  );
  expect(entry).toMatchObject({
    actor_type: 'command_line',
    subject: email,
    detail: { before: { role: 'viewer' } },
  });
  expect((await mailtrail('people', 'remove', email)).stderr).toContain('is the last admin');
});

test('the command line makes an admin also in a workspace that is full', async () => {
  await stack.database.query(
    `INSERT INTO people (id, workspace_id, email, name, role)
     SELECT gen_random_uuid(), $1, n || '@staff.example', '', 'viewer' FROM generate_series(1, 1000) n`,
    [uuidOf(tenant.id)],
  );
  const admin = { email: colleague(), role: 'admin' };

  const refused = await tenant.api.call('POST', '/v1/people', admin);

  expect(refused.body.error.code).toBe('too_many_people');
  expect(await mailtrail('people', 'invite', admin.email, '--role', 'admin')).toMatchObject({
    status: 0,
  });
});

test('a new person is listed, changed and removed, and each mistake gets one line', async () => {
  const email = colleague();
  for (const [words, line] of [
    [['invite', email], 'a new person needs a --role'],
    [['invite', email, '--role', 'boss'], '--role: expected one of viewer, support'],
    [['invite', email, '--subaccount', ''], "--subaccount: expected a subaccount's id"],
    [['invite', `${email}.`, '--role', 'admin'], 'the address: expected an address'],
    [['invite', 'nobody', '--role', 'admin'], 'the address: expected an address'],
    [['remove', email], `${email} is not in that workspace`],
  ]) {
    const stderr = expect.stringMatching(new RegExp(`^error: ${line}.*\n$`));
    expect(await mailtrail('people', ...words)).toMatchObject({ status: 1, stderr });
  }

  await mailtrail('people', 'invite', email, '--role', 'support');
  await mailtrail('people', 'change', email, '--subaccount', 'acme');
  expect((await mailtrail('people', 'list')).stdout).toMatch(
    new RegExp(`${email} +support +acme +invited`),
  );
  await mailtrail('people', 'remove', email);
  expect(await tenant.api.all('/v1/people')).toEqual([]);
});

test('a key for a subaccount is limited to it', async () => {
  const { stdout } = await mailtrail(
    'keys',
    'create',
    '--scopes',
    'suppress',
    '--subaccount',
    'acme',
  );

  expect(await new ApiClient(stack.running.url, stdout.trim()).get('/v1/caller')).toMatchObject({
    permissions: ['suppress'],
    subaccount_id: 'acme',
  });
});
