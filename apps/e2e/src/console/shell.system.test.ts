// What every page of the console shares: the start, the keyboard's way in, and the place in a list.
import { eventually } from '@mailtrail/testing';
import { accessibilityFaults } from '../support/browser';
import { shows, TestConsole } from '../support/console';
import { deliveries } from '../support/receivers';

const ui = new TestConsole();
let page;

beforeAll(() => ui.start());
beforeEach(async () => {
  await ui.open();
  ({ page } = ui);
});
afterEach(async () => expect(await ui.close()).toEqual([]));
afterAll(() => ui.stop());

const body = () => page.locator('body');
const focused = () => page.locator(':focus');
const rows = () => page.locator('tbody tr');

async function storeMessages(count) {
  const each = Array.from({ length: count }, (_, n) => deliveries(ui.tenant.id, 1, `user${n}-`));
  await ui.tenant.observe(...each.flat());
}

test('an unknown address says so, with or without a key', async () => {
  expect((await page.goto('/nothing/here')).status()).toBe(404);
  await shows(body(), 'There is no page at this address');

  await ui.visit('/nothing');
  await page.getByRole('navigation').waitFor();
  await shows(body(), 'There is no page at this address');
});

test('the page is painted before its script and its styles have come', async () => {
  const hold = await ui.hold('**/assets/*');
  await page.goto('/', { waitUntil: 'commit' });

  await eventually(async () =>
    expect(
      await page.evaluate('performance.getEntriesByName("first-contentful-paint").length'),
    ).toBe(1),
  );
  await shows(body(), 'Loading…');
  hold.release();
  await shows(body(), 'Sign in to Mailtrail');
});

test.each([
  ['the key', '**/v1/caller', 'Checking your key…'],
  ['a list', /v1\/webhooks/, 'Add an endpoint'],
])('a request for %s that hangs is told of, and can be made again', async (_, url, meanwhile) => {
  await page.route(url, () => undefined, { times: 1 });
  await ui.visit('/webhooks');
  await shows(body(), meanwhile);
  await shows(body(), 'Mailtrail is slow to answer.');

  await ui.button('Try again').click();

  await shows(body(), 'No endpoints yet');
  expect(await body().innerText()).not.toContain('slow');
});

test('the keyboard skips the bars, and is one Tab from the way to the first row', async () => {
  await storeMessages(2);
  await ui.visit('/webhooks');
  await shows(body(), 'No endpoints yet');
  await page.keyboard.press('Tab');
  expect(await focused().innerText()).toBe('Skip to the content');
  await page.keyboard.press('Enter');
  await page.keyboard.press('Tab');
  expect(await focused().innerText()).toBe('Add an endpoint');

  await page.getByRole('link', { name: 'Messages' }).press('Enter');
  await rows().nth(1).waitFor();
  await page.keyboard.press('Tab');
  expect(await accessibilityFaults(page)).toEqual([]);
  await page.keyboard.press('Enter');

  expect(await rows().first().locator(':focus').count()).toBe(1);
});

test('a list has its pages, its place and its focus again after Back and after a reload', async () => {
  await storeMessages(120);
  await ui.visit('/messages');
  for (const last of [99, 119]) {
    await ui.button('Show more').click();
    await rows().nth(last).waitFor();
  }
  const link = rows().nth(104).locator('.row-link');
  await link.evaluate((element) => element.scrollIntoView({ block: 'center' }));
  await link.focus();
  const href = await link.getAttribute('href');
  const { y } = await link.boundingBox();
  const isInPlace = () =>
    eventually(async () => {
      expect(await focused().getAttribute('href')).toBe(href);
      expect(Math.abs((await focused().boundingBox()).y - y)).toBeLessThan(2);
    }, 20_000);

  await page.keyboard.press('Enter');
  await page.waitForURL(href);
  await page.goBack();
  await isInPlace();

  await storeMessages(3);
  await page.reload();
  await isInPlace();

  await page.keyboard.press('Enter');
  await page.waitForURL(href);
  await page.reload();
  await page.goBack();
  await isInPlace();
});
