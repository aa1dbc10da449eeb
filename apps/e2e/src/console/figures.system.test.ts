// Deliverability in a real Chromium, on generated traffic and in a zone that is 5:45 ahead of UTC.
/* global document, history, MutationObserver */
import fs from 'node:fs';
import { passDays } from '@mailtrail/history/testing';
import fc from 'fast-check';
import { accessibilityFaults, launchChromium, openTab, overflows } from '../support/browser';
import { journeyLogs, journeyPlans } from '../support/journey-logs';
import { mixedTraffic } from '../support/mixed-traffic';
import { startStack } from '../support/stack';

const ZONE = { timezoneId: 'Asia/Kathmandu' };
const DAYS = '/deliverability?from=2026-06-09&to=2026-06-13';
const HOURS = '/deliverability?from=2026-06-11&to=2026-06-11';
const TABLES = ['Provider', 'Domain', 'Sending IP', 'Reason'];

const traffic = mixedTraffic(4);
let browser, stack, api, page, complaints;

beforeAll(async () => {
  [browser, stack] = await Promise.all([launchChromium(), startStack()]);
  ({ api } = await stack.tenant());
  const { logs, records } = journeyLogs(fc.sample(journeyPlans, 1)[0]);
  await api.ingest(traffic.records);
  for (const log of logs.filter((lines) => lines.length > 0)) await api.ingest(log);
  const isMail = (record) => !record.startsWith('{');
  for (const record of records.filter(isMail)) await api.ingest([record]);
  await api.ingest(records.filter((record) => !isMail(record)));
});
afterEach(async () => {
  await page.close();
  expect(complaints).toEqual([]);
});
afterAll(async () => {
  await browser?.close();
  await stack?.stop();
});

async function open(path, options) {
  ({ page, complaints } = await openTab(browser, stack.running.url, { ...ZONE, ...options }));
  await page.goto(`${path}#key=${api.key}`);
  await isLoaded();
}

async function isLoaded() {
  await page.getByRole('figure').first().waitFor();
  await page.getByRole('table').waitFor();
}

async function chooseTable(name) {
  await page.getByRole('group', { name: 'Table' }).getByRole('button', { name }).click();
  await page.getByRole('table', { name: `By ${name}` }).waitFor();
}

const listed = (total) => page.getByText(new RegExp(`^${total} recipients?\\. Each row`)).waitFor();
const timesOf = (...fates) => traffic.fates.filter((fate) => fates.includes(fate)).length;

/**
 * Clicks each link to a list within some part of the page, and comes back. It runs in the page,
 * since there are hundreds. Gives what each link said, and what its list then had.
 */
function clickEach(part) {
  return page.evaluate(async (selector) => {
    const until = (find) =>
      new Promise((resolve) => {
        const observer = new MutationObserver(look);
        function look() {
          const found = find();
          if (!found) return;
          observer.disconnect();
          resolve(found);
        }
        observer.observe(document.body, { subtree: true, childList: true, characterData: true });
        look();
      });
    const links = () => [...document.querySelectorAll(`:is(${selector}) a[href^="/?"]`)];
    const numberIn = (text) => Number(/^[\d,]+/.exec(text)?.[0].replaceAll(',', ''));
    const { length } = links();

    const clicked = [];
    for (let index = 0; index < length; index++) {
      const link = await until(() => links().length === length && links()[index]);
      const said = numberIn(link.textContent || link.ariaLabel);
      link.click();
      const list = await until(() => document.querySelector('.results :is(tbody, .empty)'));
      const total = numberIn(document.querySelector('.page-head [role=status]').textContent);
      clicked.push({ href: link.href, said, total, rows: list.rows?.length });
      history.back();
    }
    await until(() => links().length === length);
    return clicked;
  }, part);
}

/** The whole numbers above zero, and the bars, that lead nowhere. */
function deadEnds(part) {
  return page.evaluate((selector) => {
    const within = (inner) => [...document.querySelectorAll(`:is(${selector}) :is(${inner})`)];
    const ownTexts = (box) =>
      [box, ...box.querySelectorAll('span')]
        .flatMap(({ childNodes }) => [...childNodes])
        .flatMap(({ data }) => data ?? []);
    const counts = within('td, [role=group] > :is(strong, small), .key:not(.tip *)')
      .flatMap(ownTexts)
      .filter((text) => /^[1-9][\d,]*(?:$| (?!m?s\b|min\b|h\b|d\b))/.test(text));
    return [...counts, ...within('.bar:not(a)').map(({ outerHTML }) => outerHTML)];
  }, part);
}

async function expectEachFigureListed(part) {
  expect(await deadEnds(part)).toEqual([]);
  const clicked = await clickEach(part);
  expect(clicked.length).toBeGreaterThan(2);
  expect(
    clicked.filter(({ said, total, rows }) => total !== said || rows !== Math.min(said, 50)),
  ).toEqual([]);
}

test.each([
  ['days', DAYS, TABLES],
  ['hours', HOURS, ['Domain', 'Reason']],
  ['days of one domain', `${DAYS}&recipient_domain=uni.example`, ['Sending IP', 'Reason']],
  ['days of one provider and IP', `${DAYS}&mailbox_provider=gmail&sending_ip=192.0.2.1`, []],
])('every figure by %s leads to a list with the same count', async (_view, path, tables) => {
  await open(path);

  await expectEachFigureListed('.tiles, .chart');
  for (const table of tables) {
    await chooseTable(table);
    await expectEachFigureListed('table');
  }
});

test.each([
  ['Europe/Berlin', '2026-03-29', '2026-03-28T23:00:00Z', 23],
  ['Europe/Berlin', '2026-10-25', '2026-10-24T22:00:00Z', 25],
  // Its clocks skip midnight.
  ['America/Santiago', '2026-09-06', '2026-09-06T04:00:00Z', 23],
])(
  'when clocks change in %s on %s, a figure and its list take in the same hours',
  async (timezoneId, day, start, hours) => {
    const { api: own } = await stack.tenant();
    const seconds = [-1, 0, hours * 3600 - 1, hours * 3600];
    await own.ingest(
      seconds.map((second) =>
        JSON.stringify({
          type: 'email.delivered',
          timestamp: new Date(Date.parse(start) + second * 1000),
          recipient: 'ann@uni.example',
          message: { id: `at${second}`, from: 'shop@shop.example' },
        }),
      ),
    );
    ({ page, complaints } = await openTab(browser, stack.running.url, { timezoneId }));
    await page.goto(`/deliverability?from=${day}&to=${day}#key=${own.key}`);
    await isLoaded();

    await expectEachFigureListed('.tiles, .chart');
    await page.locator('.tiles').getByRole('link', { name: '2 delivered' }).click();
    await listed(2);
  },
);

test('late bounces are counted, but no automatic reply, and the tables open with the worst', async () => {
  await open(DAYS);
  const late = timesOf('bouncedLater', 'bouncedLaterTwice');

  for (const table of TABLES) {
    await chooseTable(table);
    const column = async (label) =>
      (await page.locator(`td[data-label="${label}"]`).allInnerTexts()).map(Number);
    const bounced = await column('Bounced');
    expect(bounced).toEqual(bounced.toSorted((a, b) => b - a));
    expect((await column('Of them later')).reduce((sum, each) => sum + each)).toBe(late);
  }
  await page.getByRole('link', { name: `${late} of them later` }).click();

  await listed(late);
  expect(await page.locator('main .badge').allInnerTexts()).toEqual(
    Array(late).fill('Bounced later'),
  );
});

test("a domain's name leads to its own reasons, which export as CSV", async () => {
  await open(`${DAYS}&by=domain`);
  const row = page.getByRole('row', { name: 'uni.example' });
  const bounced = Number(await row.locator('[data-label=Bounced]').innerText());

  await row.getByRole('link', { name: 'uni.example', exact: true }).click();

  const reasons = page.getByRole('table', { name: 'By Reason' });
  await reasons.waitFor();
  const counts = await reasons.locator('[data-label=Bounced]').allInnerTexts();
  expect(counts.reduce((sum, each) => sum + Number(each), 0)).toBe(bounced);
  const [download] = await Promise.all([
    page.waitForEvent('download'),
    page.getByTitle(/^Save as bounce-codes-.+\.csv$/).click(),
  ]);
  const lines = fs
    .readFileSync(await download.path(), 'utf8')
    .trim()
    .split('\n');
  expect(lines).toHaveLength(1 + counts.length);
});

test("the keyboard reaches any day's figures, and Back returns to that day", async () => {
  await open(DAYS);
  const chart = page.getByRole('figure', { name: 'Outcomes by day' });

  await chart.getByRole('button', { pressed: true }).focus();
  for (const key of ['Home', 'ArrowRight']) await page.keyboard.press(key);
  await chart.getByRole('button', { name: /^10 Jun/, pressed: true }).waitFor();
  for (const key of ['Tab', 'Tab']) await page.keyboard.press(key);
  const [, total] = /^(\d+) bounced at once$/.exec(await page.locator(':focus').innerText());
  await page.keyboard.press('Enter');
  await listed(total);

  await page.goBack();
  await chart.getByRole('button', { name: /^10 Jun/, pressed: true }).waitFor();
});

test('on a phone, a tap chooses a column, and its figures are then in reach', async () => {
  await open(DAYS, { hasTouch: true, isMobile: true, viewport: { width: 390, height: 800 } });
  const chart = page.getByRole('figure', { name: 'Outcomes by day' });

  const column = chart.getByRole('button', { name: /^11 Jun/ });
  await column.tap({ position: { x: 30, y: 175 } });
  await chart.getByRole('button', { name: /^11 Jun/, pressed: true }).waitFor();
  expect([...(await accessibilityFaults(page)), ...(await overflows(page))]).toEqual([]);
  const late = chart.getByText(/^\d+ bounced later$/).last();
  const total = parseInt(await late.innerText());
  await late.tap();

  await listed(total);
});

// It is last, since it lets the traffic expire.
test('a figure whose mail has expired is no link, and the page offers the days that are kept', async () => {
  for (const days of [1, 9, 1]) await passDays(stack, days);
  const message = { id: 'later', from: 'shop@shop.example' };
  const timestamp = '2026-06-16T10:00:00Z';
  await api.ingest([
    JSON.stringify({ type: 'email.delivered', timestamp, recipient: 'ann@uni.example', message }),
  ]);
  const fortnight = '/deliverability?from=2026-06-05&to=2026-06-18';
  const tiles = () => page.locator('.tiles, table').locator('a[href^="/?"]');

  await open(fortnight);
  await page.getByText('has expired. It is still counted').waitFor();
  expect(await tiles().count()).toBe(0);

  await page.goto(`${fortnight}&recipient_domain=uni.example&sending_domain=shop.example`);
  await page.getByRole('link', { name: 'Show the days that are kept' }).click();
  expect(complaints.splice(0)).toEqual([expect.stringContaining('status of 422')]);
  await tiles().first().click();
  await listed(1);
});
