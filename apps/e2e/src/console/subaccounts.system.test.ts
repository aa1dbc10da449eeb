// The pages of history in a real Chromium: by subaccount, and for a caller who is limited to one.
import { passDays } from '@mailtrail/history/testing';
import { observer, postfixLeg, sesLeg } from '@mailtrail/testing';
import { accessibilityFaults, overflows } from '../support/browser';
import { shows, TestConsole } from '../support/console';

const JUNE = '/deliverability?from=2026-06-09&to=2026-06-13';
const BOUNCE = { bounce_type: 'hard', bounce_description: '550 No such user' };
const of = (subaccount_id) => ({ subject: `From ${subaccount_id}`, labels: { subaccount_id } });

const ui = new TestConsole();
let handOff, refused;
beforeAll(() => ui.start());
beforeEach(async () => {
  await ui.open();
  const { id, observe } = ui.tenant;
  handOff = postfixLeg(id, 'app', 'A1B2C3', of('Acme')).handsTo(sesLeg(id, 1));
  await observe(
    handOff,
    observer(id, of('Acme'))('email.bounced', { recipient: 'bo@example.org', detail: BOUNCE }),
    observer(id, of('Bolt'))('email.bounced', { detail: BOUNCE }),
    observer(id)('email.delivered'),
  );
  refused = [];
  ui.page.on('response', (answer) => answer.status() >= 400 && refused.push(answer.url()));
});
afterEach(async () => expect([await ui.close(), refused]).toEqual([[], []]));
afterAll(() => ui.stop());

const main = () => ui.page.getByRole('main');

async function limitTo(subaccountId) {
  ui.api = await ui.tenant.keyFor({ subaccountId, scopes: ['read', 'send', 'manage'] });
}

test("the table of subaccounts leads to each one's recipients and reasons", async () => {
  const { page } = ui;
  await page.setViewportSize({ width: 390, height: 800 });
  await ui.visit(`${JUNE}&by=subaccount`);
  const bounced = page.getByRole('link', { name: '1 bounced: Acme' });
  await bounced.waitFor();
  expect([await overflows(page), await accessibilityFaults(page)]).toEqual([[], []]);

  await bounced.click();
  await shows(main(), /1 recipient\..*bo@example\.org/s);
  await page.goBack();
  await page.getByRole('link', { name: 'Bolt', exact: true }).click();
  await shows(page.getByRole('heading', { level: 1 }), 'Deliverability · Bolt');

  await page.goto('/');
  await ui.button('Filter').click();
  await ui.dialog.getByLabel('Field').selectOption('Subaccount');
  await ui.dialog.getByLabel('Value').fill('Acme');
  await page.keyboard.press('Enter');
  await shows(main(), '2 recipients');
});

test("a result and a search for its id lead to a subaccount's mail, and the list filters by it", async () => {
  const { page } = ui;
  await ui.tenant.observe(
    observer(ui.tenant.id, { labels: { subaccount_id: 'c-17' } })('email.delivered'),
  );
  await ui.visit('/');
  await page.getByRole('link', { name: 'Bolt', exact: true }).click();
  await shows(main(), /1 recipient\..*From Bolt/s);

  await page.goto('/?q=c-17');
  await page.getByRole('link', { name: 'Look for it as a subaccount' }).click();
  await shows(main(), /1 recipient\..*c-17/s);

  await page.goto('/suppressions');
  await shows(main(), 'ann@example.com');
  await page.getByLabel('Of one subaccount').fill('Acme');
  await page.getByRole('link', { name: 'ann@example.com' }).waitFor({ state: 'detached' });
  await shows(main(), 'bo@example.org');
});

test("an address's page suppresses and erases it, and its bounce is still told as one", async () => {
  await ui.visit('/addresses/bo@example.org');
  await ui.button('Suppress').click();
  await ui.dialog.getByLabel('Subaccount').fill('acme');
  await shows(ui.dialog, 'no mail with this id');
  await ui.dialog.getByLabel('Subaccount').fill('Acme');
  await ui.button('Suppress', ui.dialog).click();
  await shows(main(), /Blocks all mail of Acme.*From Acme/s);

  await ui.button('Erase').click();
  await ui.dialog.getByLabel('cannot be undone').check();
  await ui.button('Erase for good').dblclick();
  await shows(ui.dialog, 'The address is erased');
  await ui.button('Close', ui.dialog).last().click();

  await shows(main(), /A message had a hard bounce.*The history has no mail/s);
  expect(await ui.api.all('/v1/audit?action=erasure')).toHaveLength(1);
});

test('a limited caller gets its own mail on every page, with no refusal and no link to sources', async () => {
  await limitTo('Acme');
  const pages = {
    '/': '2 recipients',
    '/?q=Bolt': 'only the mail of the subaccount',
    '/messages': 'From Acme',
    [`/messages/${handOff.email_id}`]: 'What to do',
    '/addresses/ann@example.com': 'From Acme',
    [`${JUNE}&by=subaccount`]: 'Median delivery',
    '/deliverability': 'The latest message',
  };

  for (const [path, text] of Object.entries(pages)) {
    await ui.visit(path);
    await shows(main(), text);
    await ui.page.waitForLoadState('networkidle');
    expect(await main().innerText()).not.toContain('From Bolt');
    expect(await main().locator('a[href="/sources"]').count()).toBe(0);
    expect(await ui.button('Erase').count()).toBe(0);
  }
});

test('one with no mail is not asked to add a source', async () => {
  await limitTo('New');

  for (const path of ['/', '/messages', '/deliverability']) {
    await ui.visit(path);
    await shows(main(), 'You see only the mail of the subaccount “New”.');
  }
});

test('its totals outlive its mail, and the page says why it has no tables', async () => {
  await limitTo('Acme');
  for (const days of [1, 11]) await passDays(ui.stack, days);

  await ui.visit(JUNE);

  await shows(main(), /The tables need that mail too.*1 bounced/s);
  expect(await main().innerText()).not.toContain('Where it goes wrong');
});
