// The Suppressions page in a real Chromium.
import { EXAMPLE_LOG, observer } from '@mailtrail/testing';
import { accessibilityFaults, overflows } from '../support/browser';
import { shows, TestConsole } from '../support/console';
import { listed, SUPPRESSIONS, watchAnnouncements } from '../support/suppressions';

const EVE = 'eve+news@uni.example';

const app = new TestConsole();
let tenant, page;

beforeAll(() => app.start());
beforeEach(async () => {
  await app.open();
  ({ tenant, page } = app);
});
afterEach(async () => expect(await app.close()).toEqual([]));
afterAll(() => app.stop());

const visit = (query = '') => app.visit(`/suppressions${query}`);
const add = (entry) => tenant.api.ok('POST', SUPPRESSIONS, entry);
const row = (name) => page.getByRole('row', { name });
const pick = (text) =>
  app.dialog
    .getByLabel('File')
    .setInputFiles({ name: 'list.csv', mimeType: 'text/csv', buffer: Buffer.from(text) });

test("a pasted address finds its domain's record too, and Remove says what is left", async () => {
  await add({ email: '@uni.example', applies_to: 'non_transactional' });
  await add({ email: EVE, reason: 'hard_bounce' });
  await add({ email: 'bob@example.org' });
  await visit();
  await row('bob@example.org').waitFor();

  await page.getByLabel('Address or domain').fill(`To: Eve F < ${EVE.toUpperCase()} >;`);

  await row('bob@example.org').waitFor({ state: 'detached' });
  await shows(row('Remove @uni.example'), 'marketing mail to every address at uni.example');
  expect(await page.getByRole('link', { name: EVE }).getAttribute('href')).toBe(
    '/addresses/eve%2Bnews@uni.example',
  );
  await app.button('Remove @uni.example').click();
  await shows(app.dialog, 'frees the whole domain');
  await app.button('Cancel', app.dialog).click();
  await app.button(`Remove ${EVE}`).click();
  await shows(
    app.dialog,
    /Marketing mail to this address will still be blocked[^]*domain's record/,
  );
  expect(await accessibilityFaults(page)).toEqual([]);
});

test('Remove promises nothing while its check fails', async () => {
  await add({ email: EVE });
  await page.route('**/suppressions/check', (route) => route.fulfill({ status: 503 }));
  await visit();

  await app.button(`Remove ${EVE}`).click();

  await shows(app.dialog, 'Another record may still block this address');
  await page.unrouteAll();
  await app.button('Check again').click();
  await shows(app.dialog, 'mail can be sent to it again');
});

test("a refused entry is explained beside its field, in the form's words", async () => {
  await visit();
  await app.button('Add').click();
  await app.dialog.getByLabel('Address').fill(EVE);
  await app.dialog.getByLabel('Until').fill('2001-01-01T00:00');

  await app.button('Suppress').click();

  await shows(app.dialog, /Until\s+That time has passed/);
  expect(await app.dialog.innerText()).not.toContain('expires_at');
});

test('an import that fails after its dialog was closed says so', async () => {
  await visit();
  await app.button('Import').click();
  await pick(EVE);
  await row(EVE).waitFor();
  await Promise.all([page.waitForEvent('filechooser'), app.button('Choose another').click()]);
  const held = new Promise((hold) => void page.route('**/import?name=*', hold));

  await app.button('Import 1 address').click();
  await page.getByRole('button', { name: 'Choose another', disabled: true }).waitFor();
  await app.button('Continue in the background').click();
  await (await held).fulfill({ status: 503 });

  await shows(app.dialog, 'The import of list.csv did not finish');
});

test('a file is previewed by the chosen column and reason, imported once, and undone after a reload', async () => {
  await page.setViewportSize({ width: 390, height: 800 });
  await visit();
  await app.button('Import').click();
  await app.dialog.getByLabel('File').setInputFiles(EXAMPLE_LOG);
  await shows(app.dialog.getByRole('alert'), "seems to be a server's log");

  await pick(`Name,Work Email,Manager,Reason
Ann,ann@example.com,boss@example.org,Asked by phone
Bob,bob@example.com,boss@example.org,`);
  await shows(app.dialog, 'Several columns have addresses');
  await page
    .getByLabel('Column of addresses')
    .selectOption({ label: 'Work Email (ann@example.com)' });
  await shows(row('ann@example.com'), /Asked by phone[^]*Manual/);
  await page.getByLabel('Reason for rows').selectOption('Unsubscribe');
  await shows(row('ann@example.com'), /marketing mail[^]*Unsubscribe/);
  expect([await accessibilityFaults(page), await overflows(page), await listed(tenant)]).toEqual([
    [],
    [],
    [],
  ]);
  await app.button('Import 2 addresses').dblclick();
  await shows(row('list.csv'), 'Added 2 records.');

  await tenant.observe(observer(tenant.id)('email.unsubscribed', { recipient: 'bob@example.com' }));
  await page.reload();
  await app.button('Undo the import of list.csv').click();
  await app.button('Undo', app.dialog).click();

  await shows(row('list.csv'), 'removed 1 record. It left 1 alone');
  expect(await listed(tenant)).toEqual(['bob@example.com unsubscribe']);
});

test('a large import is undone in the background, and each removal is announced', async () => {
  const emails = Array.from({ length: 10_500 }, (_, n) => `user${n}@example.com`);
  const announced = watchAnnouncements(app.stack);
  await tenant.api.ok('POST', `${SUPPRESSIONS}/import?name=big.csv`, emails.join('\n'));
  await visit('?view=imports');

  await app.button('Undo the import of big.csv').click();
  await app.button('Undo', app.dialog).click();

  await shows(row('big.csv'), 'The undo removed 10,500 records.');
  expect(await listed(tenant)).toEqual([]);
  const removals = (await announced(tenant)).filter(({ type }) => type.endsWith('deleted'));
  expect(removals.map(({ email }) => email).sort()).toEqual(emails.sort());
});

test("a subaccount's record is added with a note, and the address's page says whose mail it stops and why", async () => {
  await visit('?view=policy');
  await app.button('Change').click();
  await app.dialog.getByLabel('A new one holds for').selectOption('subaccount');
  await app.button('Save', app.dialog).click();
  await shows(page.getByRole('region', { name: 'Policy' }), 'of its own subaccount');

  await app.button('Add').click();
  await app.dialog.getByLabel('Address').fill(EVE);
  await app.dialog.getByLabel('Subaccount').fill('acme');
  await app.dialog.getByLabel('Note').fill('Ticket 12');
  await app.button('Suppress', app.dialog).click();
  await page.getByText(`Suppressed ${EVE}.`).waitFor();
  await page.goto(`/addresses/${encodeURIComponent(EVE)}`);

  await shows(page.getByRole('main'), 'suppressed only for the subaccount acme');
  await shows(row('Added the manual record for acme'), 'Ticket 12');
  expect(await accessibilityFaults(page)).toEqual([]);
});

test('a limited key sees that an address is blocked for all, and is offered only what it can do', async () => {
  await add({ email: EVE, note: 'For staff' });
  await add({ email: EVE, subaccount_id: 'acme' });
  const { key } = await tenant.keyFor({ subaccountId: 'acme' });
  const refused = [];
  page.on('response', (answer) => answer.status() >= 400 && refused.push(answer.url()));

  await page.goto(`/suppressions?view=imports#key=${key}`);
  await page.getByRole('link', { name: EVE }).waitFor();
  expect(await app.button('Import').count()).toBe(0);
  await page.getByRole('link', { name: EVE }).click();
  await shows(page.getByRole('main'), 'It holds for the whole workspace');
  await page.getByRole('button', { name: /^Remove/ }).click();
  await shows(app.dialog, 'will still be blocked');
  await app.dialog.getByLabel('Note').fill('Ours');
  await app.button('Remove', app.dialog).click();

  await shows(row('Removed the manual record for acme'), 'Ours');
  expect(await page.getByRole('main').innerText()).not.toContain('For staff');
  expect(refused).toEqual([]);
});
