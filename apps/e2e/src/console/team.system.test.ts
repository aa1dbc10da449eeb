import { freePort } from '@mailtrail/database';
import { ApiClient, eventually, TestIssuer } from '@mailtrail/testing';
import { accessibilityFaults, overflows } from '../support/browser';
import { shows, TestConsole } from '../support/console';
import { colleague, join, PASSWORD, tokenIn } from '../support/people';

const ui = new TestConsole();
let issuer, page;
beforeAll(async () => {
  const port = await freePort();
  issuer = await TestIssuer.start(`http://127.0.0.1:${port}/sign-in`);
  await ui.start({ ...issuer.settings, MAILTRAIL_OIDC_NAME: 'Company', MAILTRAIL_PORT: `${port}` });
});
beforeEach(() => ui.open().then(() => ({ page } = ui)));
afterEach(async () =>
  expect((await ui.close()).filter((text) => !text.includes(issuer.url))).toEqual([]),
);
afterAll(() => Promise.all([ui.stop(), issuer?.stop()]));

const [nav, main] = ['navigation', 'main'].map((role) => () => page.getByRole(role));
const fill = (label, text) => page.getByLabel(label, { exact: true }).fill(text);
const row = (text) => page.getByRole('row').filter({ hasText: text });
const isSound = async () => {
  expect([...(await accessibilityFaults(page)), ...(await overflows(page))]).toEqual([]);
};

async function signIn(email, password = PASSWORD) {
  await fill('Email address', email);
  await fill('Password', password);
  await page.keyboard.press('Enter');
}

async function signOut() {
  await ui.button('Sign out').click();
  await shows(main(), 'Sign in to Mailtrail');
}

test('an invitation that is made in the console lets a colleague in, once', async () => {
  const email = colleague();
  await ui.visit('/team');
  await ui.button('Invite a person').click();
  await fill('Email address', 'no address');
  await page.getByLabel('Role').selectOption('Support');
  await ui.button('Invite').click();
  await shows(ui.dialog, 'Enter an address such as');
  await isSound();
  await fill('Email address', email);
  await ui.button('Invite').dblclick();
  const link = await ui.dialog.locator('code').innerText();
  await ui.button('Close', ui.dialog).last().click();
  await shows(row(email), 'Invited');
  await signOut();

  await page.goto(`${link}.`);
  await shows(main(), 'is support');
  await fill('New password', PASSWORD);
  await fill('The same again', 'something else');
  await page.keyboard.press('Enter');
  await shows(page.getByRole('alert'), 'The two passwords differ');
  await isSound();
  await fill('The same again', PASSWORD);
  await ui.button('Set the password and sign in').dblclick();

  await shows(nav(), new RegExp(`${email}\\s+Support`));
  expect(await nav().innerText()).not.toMatch(/Team|Audit|Pipeline/);
  expect(await page.evaluate('document.cookie')).toBe('');
  await page.goto('/team');
  await shows(main(), 'This is for admins, and your role is support');
  await page.goto(link);
  await shows(main(), 'This link has been used already');
});

test('a new role leaves a limit that was set meanwhile', async () => {
  const { id, email } = await ui.api.ok('POST', '/v1/people', {
    email: colleague(),
    role: 'viewer',
  });
  await ui.visit('/team');
  await ui.button(`Edit: ${email}`).click();
  await ui.api.ok('PATCH', `/v1/people/${id}`, { subaccount_id: 'acme' });

  await page.getByLabel('Role').selectOption('Admin');
  await ui.button('Save').click();
  await shows(row(email), /Admin\s+acme/);

  await ui.button(`Edit: ${email}`).click();
  await shows(ui.dialog, "manages the subaccount's people");
  await fill('Subaccount', '');
  await ui.button('Save').click();
  await shows(row(email), /Admin\s+Everyone/);
});

test('a password signs in at the page that was asked for, until an admin ends the session', async () => {
  const { id, email } = await join(ui.api, { role: 'viewer' });
  await page.goto('/suppressions?reason=manual');
  await signIn(email, 'not the password');
  await shows(page.getByRole('alert'), 'The address or the password is wrong');
  await isSound();

  await signIn(email);
  await page.getByRole('heading', { name: 'Suppressions' }).waitFor();
  await page.reload();
  await shows(nav(), 'Viewer');
  expect(page.url()).toContain('/suppressions?reason=manual');

  await ui.api.ok('DELETE', `/v1/people/${id}/sessions`);
  await nav().getByRole('link', { name: 'Webhooks' }).click();
  await shows(page.locator('body'), 'Your session has ended');
  await ui.button('Use an API key').click();
  await fill('API key', ui.api.key);
  await page.keyboard.press('Enter');
  await shows(nav(), 'API key');
});

test('somebody who is removed from the open workspace is signed out of their others too', async () => {
  const { id, email } = await join(ui.api, { role: 'viewer' });
  await join((await ui.stack.tenant()).api, { role: 'viewer', email });
  await page.goto('/suppressions');
  await page.evaluate(`localStorage.setItem('mailtrail.workspace', '${ui.tenant.id}')`);
  await signIn(email);
  await shows(nav(), email);

  await ui.api.ok('DELETE', `/v1/people/${id}`);
  await nav().getByRole('link', { name: 'Webhooks' }).click();

  await shows(page.locator('body'), 'Your session does not open this workspace');
  await eventually(async () => expect(await page.context().cookies()).toEqual([]));
});

test('a tab keeps nothing that one person looked for once a colleague has joined in it', async () => {
  const { email } = await join(ui.api, { role: 'viewer' });
  const invited = await ui.api.ok('POST', '/v1/people', { email: colleague(), role: 'viewer' });
  const kept = () => page.evaluate('JSON.stringify(sessionStorage)');
  await page.goto('/suppressions?email=sought');
  await signIn(email);
  await shows(nav(), email);
  await page.goto(`/join#invitation=${tokenIn(invited)}`);
  expect(await kept()).toContain('sought');

  await fill('New password', PASSWORD);
  await fill('The same again', PASSWORD);
  await page.keyboard.press('Enter');

  await shows(nav(), invited.email);
  expect(await kept()).not.toContain('sought');
});

test('the provider signs in whoever is invited, and a stranger is told why not', async () => {
  const email = colleague();
  await ui.api.ok('POST', '/v1/people', { email, role: 'developer' });
  const throughProvider = async (login) => {
    await ui.button('Sign in with Company').click();
    await fill('Login', login);
    await ui.button('Continue').click();
  };
  await page.goto('/webhooks');

  await throughProvider('stranger@staff.example');
  await shows(page.getByRole('alert'), 'stranger@staff.example is in no workspace');
  await page.context().clearCookies();
  await throughProvider(email);

  await shows(nav(), new RegExp(`${email}\\s+Developer`));
  expect(page.url()).toBe(`${ui.api.url}/webhooks`);
  await signOut();
  expect((await page.request.get('/v1/session')).status()).toBe(401);
});

test('support removes a suppression with a note, which an admin then reads', async () => {
  const [address, note] = ['reader@example.com', 'Ticket 4711: <b>the mailbox</b> is back'];
  const [support, admin] = await Promise.all(
    ['support', 'admin'].map((role) => join(ui.api, { role })),
  );
  await ui.api.ok('POST', '/v1/email/suppressions', { email: address });
  await page.goto('/suppressions');
  await signIn(support.email);

  await row(address)
    .getByRole('button', { name: /Remove/ })
    .click();
  await ui.dialog.getByLabel(/Note|Why/).fill(note);
  await ui.dialog.getByRole('button', { name: /^Remove/ }).click();
  await shows(main(), 'No address is suppressed');
  await signOut();

  await signIn(admin.email);
  await nav().getByRole('link', { name: 'Audit trail' }).click();
  await page.getByLabel('Person, address or note').fill('4711');
  await shows(
    page.locator('tbody'),
    new RegExp(`^[^]{0,40}Suppression removed\\s+${address}\\s+“${note}”[^]*${support.email}\\s*$`),
  );
  await page.getByLabel('Person, address or note').fill('');
  await shows(page.locator('tbody'), 'Signed in');
  await isSound();
  await page.goto(`/addresses/${address}`);
  await shows(main(), note);
  await shows(main(), support.email);
});

test('on a phone, an admin makes and revokes a key, cannot leave last, and changes workspace', async () => {
  await page.setViewportSize({ width: 390, height: 800 });
  const { email } = await join(ui.api, { role: 'admin' });
  const other = await ui.stack.tenant();
  await other.api.ok('PATCH', '/v1/workspace', { name: 'Second' });
  await join(other.api, { email, role: 'viewer', subaccount_id: 'acme' });
  await page.goto('/team');
  await signIn(email);

  await ui.button(`Remove: ${email}`).click();
  await ui.button('Remove', ui.dialog).click();
  await shows(ui.dialog, 'is the last admin');
  await ui.button('Cancel').click();
  await isSound();

  await ui.button('Keys').click();
  await ui.button('Create a key').click();
  await fill('Name', 'Acme portal');
  await ui.dialog.getByLabel('ingest').check();
  await fill('Subaccount', 'acme');
  await shows(ui.dialog, 'no mail with this id');
  await isSound();
  await ui.button('Create').click();
  const made = new ApiClient(ui.api.url, await ui.dialog.locator('code').innerText());
  expect(await made.get('/v1/key')).toMatchObject({ scopes: ['read'], subaccount_id: 'acme' });
  await ui.button('Close', ui.dialog).last().click();
  await row('Acme portal').getByRole('button').click();
  await ui.button('Revoke', ui.dialog).click();
  await row('Acme portal').waitFor({ state: 'detached' });
  expect((await made.call('GET', '/v1/key')).status).toBe(401);

  await page.getByRole('link', { name: 'Your account' }).click();
  await shows(main(), 'This browser');
  await isSound();
  await ui.button('Open Second').click();
  await nav().getByRole('link', { name: 'Sources' }).waitFor({ state: 'detached' });
  await page.goto('/sources');
  await shows(main(), 'You are limited to the subaccount acme');
});
