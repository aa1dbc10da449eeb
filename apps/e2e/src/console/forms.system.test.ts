// What the console's forms say of a mistake, and what comes of a save that is slow.
/* global document */
import { eventually } from '@mailtrail/testing';
import { accessibilityFaults } from '../support/browser';
import { shows, TestConsole } from '../support/console';
import { ALLOW_LOOPBACK } from '../support/receivers';

const ui = new TestConsole();
let page, api;

beforeAll(() => ui.start(ALLOW_LOOPBACK));
beforeEach(async () => {
  await ui.open();
  ({ page, api } = ui);
});
afterEach(async () => expect(await ui.close()).toEqual([]));
afterAll(() => ui.stop());

const URL = 'http://127.0.0.1:9/hooks';
const IDENTITY = '/outreach/sales@example.com';

/** The label of the field that has the focus, and the first thing that describes it, if it is invalid. */
const focusedFault = () =>
  page.evaluate(() => {
    const field = document.activeElement;
    const [id] = field.getAttribute('aria-describedby')?.split(' ') ?? [];
    return field.ariaInvalid && [field.labels[0].innerText, document.getElementById(id).innerText];
  });
const submit = () => ui.dialog.locator('[type=submit]').click();

async function fill(opener, entries) {
  await ui.button(opener).click();
  for (const [label, text] of Object.entries(entries)) {
    await ui.dialog.getByLabel(label, { exact: true }).fill(text);
  }
  await submit();
}

test.each([
  [
    '/suppressions',
    'Add',
    { Address: 'ann@example.org', Until: '2020-01-01T00:00' },
    ['Until', 'That time has passed.'],
  ],
  [
    '/webhooks',
    'Add an endpoint',
    { URL: 'ftp://127.0.0.1/' },
    ['URL', 'Enter an http:// or https:// URL.'],
  ],
  [
    '/webhooks',
    'Add an endpoint',
    { URL, 'Most requests a second': '0' },
    ['Most requests a second', 'Enter 1 or more.'],
  ],
  ['/sources', 'Name a relay', { Host: '  ' }, ['Host', 'Fill this in.']],
  [
    '/outreach',
    'Add an identity',
    { Handle: 'sales@example.com' },
    ['Handle', 'An identity with this handle exists.'],
  ],
  [
    IDENTITY,
    'Write',
    { To: 'lead', Subject: 'Hello', Text: 'Hello' },
    ['To', 'That is not an address.'],
  ],
  [
    `${IDENTITY}?tab=pacing`,
    'Edit',
    { 'Time zone': 'Mars' },
    ['Time zone', expect.stringMatching(/^Enter a time zone such as/)],
  ],
])(
  '%s, %s: a mistake is told beside its field, which takes the focus (%#)',
  async (path, opener, entries, fault) => {
    await api.ok('POST', '/v1/identities', { handle: 'sales@example.com' });
    await ui.visit(path);

    await fill(opener, entries);

    await eventually(async () => expect(await focusedFault()).toEqual(fault));
    expect(await ui.dialog.getByRole('alert').count()).toBe(1);
  },
);

test('each mistake is marked, and its mark goes when it is mended', async () => {
  await ui.visit('/webhooks');
  await fill('Add an endpoint', { 'Most requests a second': '1.5' });
  await eventually(async () => expect(await focusedFault()).toEqual(['URL', expect.any(String)]));
  expect(await accessibilityFaults(page)).toEqual([]);

  await page.keyboard.type(URL);

  expect(await ui.dialog.getByRole('alert').allInnerTexts()).toEqual(['Enter a whole number.']);
});

describe('a secret is shown', () => {
  const addEndpoint = async () => {
    await ui.visit('/sources');
    await page.getByRole('link', { name: 'Webhooks' }).click();
    const hold = await ui.hold('**/v1/webhooks', 'POST');
    await fill('Add an endpoint', { URL });
    await hold.reached;
    return hold;
  };
  const cancel = async () => {
    await ui.button('Cancel').click();
    await shows(ui.dialog, 'can no longer be cancelled');
  };
  const gone = () => ui.dialog.waitFor({ state: 'detached' });

  test.each([
    ['Cancel', cancel],
    [
      'closing the dialog',
      () =>
        cancel()
          .then(() => ui.button('Close for now').click())
          .then(gone),
    ],
    [
      'Escape twice',
      () =>
        page.keyboard
          .press('Escape')
          .then(() => page.keyboard.press('Escape'))
          .then(gone),
    ],
    ['Back', () => page.goBack().then(gone)],
  ])('after %s during a slow save', async (_, leave) => {
    const hold = await addEndpoint();

    await leave();
    hold.release();

    await shows(ui.dialog, 'whsec_');
    expect(await api.all('/v1/webhooks')).toHaveLength(1);
  });

  test('once, after a double click', async () => {
    await ui.visit('/webhooks');
    await ui.button('Add an endpoint').click();
    await page.getByLabel('URL').fill(URL);
    let posts = 0;
    page.on('request', (request) => (posts += Number(request.method() === 'POST')));

    await ui.button('Add', ui.dialog).evaluate((button) => [button.click(), button.click()]);

    await shows(ui.dialog, 'whsec_');
    expect(posts).toBe(1);
  });

  test('across Back, until it is closed', async () => {
    await ui.visit('/webhooks');
    await page.getByRole('link', { name: 'Sources' }).click();
    await ui.button('Add a source').click();
    await page.getByLabel('Format').selectOption('postmark');
    await submit();
    await shows(ui.dialog, 'not shown again');

    await page.goBack();
    await page.locator('h1', { hasText: 'Webhooks' }).waitFor();

    await shows(ui.dialog, 'not shown again');
  });
});

test('a save that fails after its dialog has gone says so', async () => {
  await ui.visit('/sources');
  await page.getByRole('link', { name: 'Webhooks' }).click();
  const hold = await ui.hold('**/v1/webhooks', 'POST');
  await fill('Add an endpoint', { URL: 'ftp://127.0.0.1/' });
  await hold.reached;

  await page.goBack();
  await ui.dialog.waitFor({ state: 'detached' });
  hold.release();

  await shows(ui.dialog, 'This failed. URL: Enter an http:// or https:// URL.');
});
