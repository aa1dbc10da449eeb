// In a real Chromium, a view claims no more than is known, and keeps what was asked of it.
/* global sessionStorage */
import fs from 'node:fs';
import { secondsOn } from '@mailtrail/testing';
import { shows, TestConsole } from '../support/console';

const ANN = 'ann@example.org';
const DAY = 86_400;
const DAYS = '/deliverability?from=2026-06-09&to=2026-06-13';

const app = new TestConsole();
let page;

beforeAll(() => app.start());
beforeEach(async () => {
  await app.open();
  ({ page } = app);
});
afterEach(async () => expect(await app.close()).toEqual([]));
afterAll(() => app.stop());

const main = () => page.getByRole('main');
const event = (type, id, at, { message, ...fields } = {}) =>
  JSON.stringify({
    type: `email.${type}`,
    timestamp: secondsOn(at),
    recipient: ANN,
    message: { id, from: 'shop@shop.example', subject: 'Grüße', ...message },
    ...fields,
  });

async function addFilter(field, value) {
  await app.button('Filter').click();
  await page.getByLabel('Field').selectOption(field);
  await page.getByLabel('Value').fill(value);
  await app.button('Add').click();
  await shows(page.getByRole('group', { name: 'Filters' }), value);
}

test("mail that only reached a provider's host is not called delivered, even if a request fails", async () => {
  const remote_host = 'email-smtp.eu-west-1.amazonaws.com';
  await app.api.ingest([event('delivered', 'a', 0, { remote_host })]);
  await page.route(/\/messages\/em_\w+\/recipients/, (route) => route.fulfill({ status: 503 }));

  await app.visit(`/addresses/${ANN}`);
  await page.getByRole('button', { name: /^Reached Amazon SES\s*1$/ }).waitFor();
  expect(await main().innerText()).toMatch(/Last delivered\s+None known/);

  await page.getByRole('table').getByRole('link').click();
  await shows(main(), 'This could not be loaded');
  expect(await main().locator('.badge').allInnerTexts()).toEqual(['Delivered or handed on']);
});

test('a bar is as high as its count, and mail that bounced later stands in the chart once', async () => {
  await app.api.ingest([
    event('delivered', 'a', 0),
    event('out_of_band_bounce', 'a', DAY, { response: '550 5.1.1 User unknown' }),
    event('delivered', 'b', DAY),
  ]);
  await app.visit(DAYS);
  const chart = page.getByRole('figure', { name: 'Outcomes by day' });
  const boxOf = (name) => chart.locator(`.bar[aria-label^="${name}"]`).boundingBox();

  const green = await boxOf('1 stayed delivered: 11 Jun');
  const late = await boxOf('1 bounced later: 11 Jun');

  expect(green.height).toBeGreaterThan(50);
  expect(late.height).toBeCloseTo(green.height, 0);
  expect(await chart.locator('.bar').count()).toBe(2);
});

test('tags add up on Deliverability, and stay when a domain is picked out', async () => {
  const tagged = (id, ...names) =>
    event('delivered', id, 0, { message: { tags: names.map((name) => ({ name, value: '1' })) } });
  await app.api.ingest([tagged('a', 'x'), tagged('b', 'x', 'y'), tagged('c', 'y')]);
  await app.visit(`${DAYS}&by=domain`);

  await addFilter('tag', 'x:1');
  await addFilter('tag', 'y:1');
  await page.getByRole('link', { name: 'example.org', exact: true }).click();
  await page.locator('.tiles').getByRole('link', { name: '1 delivered' }).click();

  await shows(main(), '1 recipient. Each row');
  expect(new URL(page.url()).searchParams.getAll('tag')).toEqual(['x:1', 'y:1']);
});

test('mail that was deferred earlier is found by an old link, and offered by the empty tab', async () => {
  await app.api.ingest([event('deferred', 'a', 0), event('delivered', 'a', DAY)]);

  await app.visit('/?show=deferred&from=2026-06-10&to=2026-06-11');
  await shows(main(), '1 recipient. Each row');

  await page.goto('/?show=deferred');
  await page.getByRole('link', { name: 'Deferred earlier: 1 recipient' }).click();
  await shows(page.getByRole('table', { name: 'Results' }), ANN);
});

test('adding a filter does not run the last search again', async () => {
  await app.api.ingest([event('delivered', 'a', 0)]);
  const asked = [];
  page.on('request', (request) => asked.push(request.url()));
  await app.visit('/');
  await shows(main(), '1 recipient');

  await addFilter('sender', 'nobody@shop.example');
  await shows(main(), 'No mail passes');

  expect(asked.filter((url) => url.endsWith('/recipients?limit=50'))).toHaveLength(1);
});

test("one key's searches are not kept for the next, nor after signing out", async () => {
  const kept = () => page.evaluate(() => JSON.stringify(sessionStorage));
  await app.visit(`/?q=${ANN}`);
  await page.getByRole('link', { name: 'Messages', exact: true }).click();
  await page.reload();
  expect(await kept()).toContain(ANN);

  await page.goto(`/sources#key=${(await app.stack.tenant()).api.key}`);
  await shows(main(), 'Drop a mail log here');
  await page.goto('/?q=bob@example.com');
  expect(await kept()).not.toContain(ANN);

  await app.button('Sign out').click();
  await page.reload();
  expect(await kept()).not.toContain('bob@');
});

test('while history is being indexed, each page says so once, and an export says why it is refused', async () => {
  await app.api.ingest([event('delivered', 'a', 0)]);
  await page.route(/\/v1\/email\//, async (route) => {
    if (route.request().url().includes('format=csv'))
      return route.fulfill({ status: 409, json: { error: { message: 'Try again later.' } } });
    const body = await (await route.fetch()).text();
    return route.fulfill({ body: body.replace('"is_indexing":false', '"is_indexing":true') });
  });

  for (const path of [DAYS, `/addresses/${ANN}`]) {
    await app.visit(path);
    await page.getByRole('table').waitFor();
    expect(await page.getByText('is still being indexed').count()).toBe(1);
  }
  await app.button('Export CSV').click();
  await page.getByText('Try again later.').waitFor();
  await page.unrouteAll({ behavior: 'wait' });
});

test('a saved CSV file tells a spreadsheet that it is in UTF-8', async () => {
  await app.api.ingest([event('delivered', 'a', 0)]);
  await app.visit('/');

  const [download] = await Promise.all([
    page.waitForEvent('download'),
    app.button('Export CSV').click(),
  ]);

  expect(fs.readFileSync(await download.path(), 'utf8')).toMatch(/^\ufeff\w[^]*Grüße/);
});

test("another's mail is not passed off as that of an address which is a part of theirs", async () => {
  await app.api.ingest([event('delivered', 'a', 0, { recipient: `jo${ANN}` })]);

  await app.visit(`/?q=${ANN}`);

  await shows(main(), `The history has no mail to exactly ${ANN}`);
});

test('a whole bounce mail finds its recipient, and the message leads back to that search', async () => {
  await app.api.ingest([event('bounced', 'a', 0)]);
  await app.visit('/');
  const notice = `${'Your mail could not be delivered. '.repeat(40)} Final-Recipient: rfc822; ${ANN}`;

  await page.getByRole('searchbox').fill(notice);
  await page.keyboard.press('Enter');
  await page.getByRole('table').getByRole('link', { name: ANN }).click();
  await page.getByRole('link', { name: 'Back to the list' }).click();

  await shows(page.getByRole('heading', { level: 1 }), ANN);
  expect(new URL(page.url()).searchParams.get('q')).toBe(ANN);
});

test('a filter that could match nothing is refused beside its field', async () => {
  await app.api.ingest([event('bounced', 'a', 0)]);
  await app.visit('/');
  await app.button('Filter').click();
  await page.getByLabel('Field').selectOption('bounce_code');
  await page.getByLabel('Value').fill('550 5.1.1');

  await app.button('Add').click();

  await shows(app.dialog, 'No mail could match this');
  expect(await page.getByLabel('Value').getAttribute('aria-invalid')).toBe('true');
});
