// Finding mail in a real Chromium: the search, its tabs, Messages and an address's page.
/* global document, scrollY */
import fs from 'node:fs';
import { eventually, EXAMPLE_LOG, TestRelay } from '@mailtrail/testing';
import { accessibilityFaults, overflows } from '../support/browser';
import { shows, TestConsole } from '../support/console';
import { mixedTraffic } from '../support/mixed-traffic';

const EVE = 'e-f6x0@uni.example';

const app = new TestConsole();
let page, relay, example;

beforeAll(async () => {
  relay = await TestRelay.start();
  await app.start({ MAILTRAIL_SMTP_URL: relay.url });
  ({ api: example } = await app.stack.tenant());
  await example.ingest(fs.readFileSync(EXAMPLE_LOG, 'utf8').split('\n'));
});
beforeEach(async () => {
  await app.open();
  ({ page } = app);
});
afterEach(async () => expect(await app.close()).toEqual([]));
afterAll(() => Promise.all([app.stop(), relay?.stop()]));

const main = () => page.getByRole('main');
const results = () => page.getByRole('table', { name: 'Results' });
const badges = () => results().locator('.badge').allInnerTexts();
const chips = () => page.getByRole('group', { name: 'Filters' }).getByRole('button');
const tab = (name) =>
  page.getByRole('group', { name: 'Where the mail stands now' }).getByRole('button', { name });
const visitExample = (path) => page.goto(`${path}#key=${example.key}`);

async function search(text) {
  await page.getByRole('searchbox').fill(text);
  await page.keyboard.press('Enter');
  await page.getByRole('heading', { name: text.trim(), level: 1, exact: true }).waitFor();
}

test('whatever a person pastes finds its mail in the example log', async () => {
  await visitExample('/');
  const pastes = {
    'e-f6x0': EVE,
    'f6x0@uni': EVE,
    'team-12x1@shop.example': 'Addressed to team-12x1@shop.example',
    ea1bf23c3a6: 'e-f6x2@post.example',
    'queued as 0B39DA3EA9': 'queued as 0B39DA3EA9',
    'Summer deals': 'Summer deals',
    'mailbox full': 'The mailbox is full',
    greylisted: 'e-f294x4@uni.example',
    '192.0.2.7': '192.0.2.7',
    [`Eve F < ${EVE} >;`]: EVE,
    [`"${EVE}"`]: EVE,
    [`To: ${EVE}`]: EVE,
    [`${EVE},`]: EVE,
  };

  for (const [paste, expected] of Object.entries(pastes)) {
    await search(paste);
    await shows(results(), expected);
    if (expected === EVE) await shows(main(), `${EVE} is suppressed for all mail: hard bounce`);
  }
});

test('a row names the cause that its page does, and is two Tabs from the search', async () => {
  await visitExample('/messages');
  await search(EVE);
  await shows(main(), 'is suppressed');
  const cause = await results().locator('[data-label="What happened"] bdi').first().innerText();

  for (const key of ['Tab', 'Tab', 'Enter']) await page.keyboard.press(key);

  await page.getByRole('heading', { name: cause, exact: true }).waitFor();
  await shows(main(), `${EVE} is suppressed`);
});

test('each tab, and each status under Messages, holds the mail that is in that state now', async () => {
  await app.api.ingest(mixedTraffic(1).records);
  const states = {
    Delivered: Array(4).fill('Delivered'),
    Pending: ['Pending'],
    Deferred: ['Deferred'],
    Bounced: ['Bounced', 'Bounced', 'Bounced', 'Bounced later', 'Bounced later'],
    Rejected: ['Rejected'],
    Complained: ['Complained'],
  };

  for (const [path, choose] of [
    ['/', (label) => tab(label).click()],
    ['/messages', (label) => page.getByLabel('Status').selectOption({ label })],
  ]) {
    await app.visit(path);
    for (const [label, expected] of Object.entries(states)) {
      await choose(label);
      await eventually(async () => expect((await badges()).sort()).toEqual(expected));
    }
  }
});

test('a message with late bounces is not green in its list, and counts them under Bounced', async () => {
  await app.api.ingest(mixedTraffic(1).records);
  await app.visit('/messages');
  const row = page.getByRole('row', { name: 'Order 1' });
  await shows(row, 'Some bounced later');

  await row.getByRole('link').click();
  await tab(/^Delivered\s*1$/).waitFor();
  await tab(/^Bounced\s*2$/).click();

  await eventually(async () =>
    expect(await page.locator('summary .badge').allInnerTexts()).toEqual(
      Array(2).fill('Bounced later'),
    ),
  );
  await page.getByRole('list', { name: 'Timeline' }).first().waitFor();
  expect(await page.locator('main .good').count()).toBe(0);
});

test('filters are told in words and can be dropped, and a new search starts without them', async () => {
  await visitExample(`/?q=${EVE}&show=delivered`);
  await shows(main(), 'Without them, the search finds 1 recipient.');

  await page.getByLabel('Period').selectOption('ask');
  await page.getByLabel('From').fill('2020-06-10T08:30');
  await page.getByLabel('Until').fill('2020-06-10T09:00');
  await app.button('Apply').click();
  await app.button('Filter').click();
  await page.getByLabel('Field').selectOption('had');
  await app.button('Add').click();
  await chips().nth(1).waitFor();
  expect((await chips().allTextContents()).join(' | ')).toBe(
    'Had a deferral | It happened from 10 Jun 2020, 08:30 to 09:00',
  );
  await chips().first().click();
  await page.reload();
  await page.getByLabel('Period').selectOption('ask');
  expect(await page.getByLabel('From').inputValue()).toBe('2020-06-10T08:30');
  expect(await page.getByLabel('Until').inputValue()).toBe('2020-06-10T09:00');
  await app.button('Cancel').click();
  expect(await chips().count()).toBe(1);

  await search('Summer deals');
  await results().waitFor();
  expect(new URL(page.url()).search).toBe('?q=Summer+deals');
});

test('too short a text gets advice, and a link of the first release still finds its mail', async () => {
  await visitExample('/?q=ab');
  await shows(page.getByRole('alert'), 'at least 3 characters of an address');

  await page.goto(`/?recipient=${EVE}&domain=uni.example&show=bounced_in_band`);

  await shows(results(), EVE);
});

test('Back and a reload return to the same row of a long list, which exports whole', async () => {
  await visitExample('/?show=delivered');
  await app.button('Show more').click();
  const link = results().getByRole('link').nth(80);
  await link.scrollIntoViewIfNeeded();
  const place = () => page.evaluate(() => [document.querySelectorAll('tbody tr').length, scrollY]);
  const before = await place();

  await link.click();
  await page.getByRole('list', { name: 'Timeline' }).waitFor();
  await page.goBack();
  await eventually(async () => expect(await place()).toEqual(before));
  await page.reload();
  await eventually(async () => expect(await place()).toEqual(before));

  const total = parseInt(await page.getByText(/^\d+ recipients/).innerText());
  const [download] = await Promise.all([
    page.waitForEvent('download'),
    app.button('Export CSV').click(),
  ]);
  expect(
    fs
      .readFileSync(await download.path(), 'utf8')
      .trim()
      .split('\n'),
  ).toHaveLength(total + 1);
});

test('a very long list is written to the chosen file as it comes', async () => {
  await page.route(/\/v1\/email\/recipients\?.*limit=/, async (route) => {
    const found = await (await route.fetch()).json();
    await route.fulfill({ json: { ...found, total_count: 1_000_000 } });
  });
  // No test can work the system's dialog, so the file is one of the browser's private storage.
  await page.addInitScript(`globalThis.showSaveFilePicker = async ({ suggestedName }) =>
    (globalThis.chosen = await (await navigator.storage.getDirectory())
      .getFileHandle(suggestedName, { create: true }))`);
  await visitExample(`/?q=${EVE}`);

  await app.button('Export CSV').click();

  await page.getByText(/^Exported as recipients.*\.csv\.$/).waitFor();
  expect(await page.evaluate('chosen.getFile().then((file) => file.text())')).toContain(EVE);
});

test("an address's page shows its domain's record and its scheduled mail, which a search finds too", async () => {
  await app.api.ok('POST', '/v1/email/messages', {
    from: 'shop@shop.example',
    to: ['ann@example.org'],
    subject: 'See you soon',
    text: 'Hello',
    scheduled_at: new Date(Date.now() + 86_400_000).toISOString(),
  });
  await app.api.ok('POST', '/v1/email/suppressions', { email: '@example.org' });
  await app.visit('/');

  await search('Ann <Ann@example.org>');
  await shows(page.getByRole('table', { name: 'Scheduled' }), 'See you soon');
  await shows(main(), 'for its whole domain');
  await page.getByRole('link', { name: 'See why' }).click();
  await page.reload();

  await shows(main(), "Its domain's record");
  await shows(page.getByRole('table', { name: 'Scheduled' }), 'See you soon');
  await page.setViewportSize({ width: 390, height: 800 });
  expect([...(await accessibilityFaults(page)), ...(await overflows(page))]).toEqual([]);
});

test('a check of the suppression list that fails says so, wherever a person is shown', async () => {
  await page.route(/\/v1\/email\/(addresses|suppressions)\//, (route) =>
    route.fulfill({ status: 503, json: { error: { message: 'The database is away.' } } }),
  );
  const failure = `Whether ${EVE} is suppressed could not be checked`;

  await visitExample(`/?q=${EVE}`);
  await shows(main(), failure);
  await results().getByRole('link').click();
  await page.getByRole('list', { name: 'Timeline' }).waitFor();
  await shows(main(), failure);

  await page.unrouteAll();
  await app.button('Check again').click();
  await shows(main(), `${EVE} is suppressed for all mail`);
});
