// Mail that crosses relays, and backfills, in a real Chromium.
import { bounced, deferred, eventually, sent, submitted, syslog } from '@mailtrail/testing';
import { accessibilityFaults, launchChromium, openTab, overflows } from '../support/browser';
import { ALLOW_LOOPBACK, Receivers } from '../support/receivers';
import { startStack } from '../support/stack';

const ANN = 'ann@example.org';
const SES_HOST = 'email-smtp.eu-west-1.amazonaws.com';
const SES_ID = '010201a2a98643ce-d1952fe6-b51c-4db0-8f99-bd920b120115-000000';

const receivers = new Receivers();
let browser, stack, page, complaints, api;

beforeAll(async () => {
  browser = await launchChromium();
  stack = await startStack(ALLOW_LOOPBACK);
});
beforeEach(async () => {
  ({ api } = await stack.tenant());
  ({ page, complaints } = await openTab(browser, stack.running.url));
});
afterEach(async () => {
  await page.close();
  await receivers.stop();
  expect(complaints).toEqual([]);
});
afterAll(async () => {
  await browser?.close();
  await stack?.stop();
});

const visit = (path) => page.goto(`${path}#key=${api.key}`);
const heading = (name) => page.getByRole('heading', { name });
const button = (name, within = page) => within.getByRole('button', { name, exact: true });
const dialog = () => page.getByRole('dialog');

/** One host's lines for one mail to Ann. */
const leg = (host, id, at, attempt) => [
  ...submitted(id, { host, at, messageId: 'order-1@shop.example' }),
  sent(id, ANN, { host, at: at + 1, ...attempt }),
];
const TO_EDGE = leg('app1', 'AAAAA1', 0, {
  relay: 'edge1.shop.example[192.0.2.21]:25',
  text: '250 2.0.0 Ok: queued as BBBBB2',
});
const TO_SES = leg('edge1', 'BBBBB2', 1, {
  relay: `${SES_HOST}[203.0.113.10]:587`,
  text: `250 Ok ${SES_ID}`,
});

async function openOnlyMessage() {
  const [{ id }] = await api.all('/v1/email/messages');
  await visit(`/messages/${id}?to=${ANN}`);
  return id;
}

test("a later leg's open page becomes the joined message, with its path and an offer to name the relay", async () => {
  await api.ingest(TO_SES);
  const oldId = await openOnlyMessage();
  await heading('It reached Amazon SES').waitFor();
  await page.getByText('Add a source for Amazon SES').waitFor();
  expect(await page.locator('main .good').count()).toBe(0);

  await api.ingest(TO_EDGE);

  const legs = page.getByRole('list', { name: 'Path' }).getByRole('listitem');
  await legs.nth(1).waitFor();
  const [{ id }] = await api.all('/v1/email/messages');
  expect(id).not.toBe(oldId);
  await page.waitForURL(`/messages/${id}?to=${ANN}`);
  expect(await legs.allInnerTexts()).toEqual([
    expect.stringMatching(/^Postfix on app1.*AAAAA1.*Handed to edge1.shop.example.*as BBBBB2/s),
    expect.stringMatching(`^Postfix on edge1[^]*BBBBB2[^]*Handed to Amazon SES[^]*${SES_ID}`),
  ]);
  const offer = button('Name edge1.shop.example');
  await offer.waitFor();
  for (const [colorScheme, width] of [
    ['dark', 360],
    ['light', 1200],
  ]) {
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize({ width, height: 720 });
    expect([...(await accessibilityFaults(page)), ...(await overflows(page))]).toEqual([]);
  }

  await offer.click();
  await button('Name it', dialog()).click();
  await offer.waitFor({ state: 'detached' });
  await eventually(async () =>
    expect(await api.all('/v1/relays')).toMatchObject([{ host: 'edge1.shop.example' }]),
  );
});

test('a relay is named in a form that says what to write, and its mail is then only handed on', async () => {
  await visit('/sources');
  await button('Name a relay').click();
  await page.getByLabel('Host').fill('edge1.shop.example[192.0.2.21]:25');
  await page.keyboard.press('Enter');
  expect(await dialog().getByRole('alert').innerText()).toMatch(
    /^This must .* write edge1\.shop\.example\.$/,
  );
  expect(complaints.splice(0)).toEqual([expect.stringContaining('status of 422')]);
  await page.getByLabel('Host').fill('edge*.shop.example');
  await page.keyboard.press('Enter');
  await button('Remove edge*.shop.example').waitFor();

  await api.ingest(TO_EDGE);
  await openOnlyMessage();
  await heading('Handed to edge1.shop.example, nothing heard since').waitFor();
  expect(await page.locator('main .good').count()).toBe(0);

  await page.goto('/sources');
  await button('Remove edge*.shop.example').click();
  await button('Remove', dialog()).click();
  await heading('No relay is named').waitFor();
});

test('deferred mail that is put on hold is not said to be retried', async () => {
  await api.ingest([
    ...submitted('CCCCC3'),
    deferred('CCCCC3', ANN, { at: 1 }),
    syslog('postfix/postsuper', 'CCCCC3: placed on hold', { at: 60 }),
  ]);

  await openOnlyMessage();

  await heading('It is on hold').waitFor();
  expect(await page.locator('.verdict time').innerText()).toMatch(/^10 Jun.*12:01:00$/);
  expect(await page.getByRole('main').innerText()).not.toMatch(/retr/);
});

test('a bounce after thousands of deferrals is still the answer', async () => {
  const tries = Array.from({ length: 2100 }, (_, n) =>
    deferred('AAAAA1', ANN, { at: 10 + 10 * n }),
  );
  await api.ingest([...submitted('AAAAA1'), ...tries, bounced('AAAAA1', ANN, { at: 30_000 })]);
  const [{ id }] = await api.all('/v1/email/messages');

  await visit(`/messages/${id}`);

  await page.getByText('The timeline shows only the first 2,000 events.').waitFor();
  expect(await heading('The address does not exist').count()).toBe(1);
});

test('an upload asks before it sends webhooks, and a backfill sends none', async () => {
  const receiver = await receivers.add(api);
  const upload = (id, to) =>
    page.locator('input[type=file]').setInputFiles({
      name: 'mail.log',
      mimeType: 'text/plain',
      buffer: Buffer.from([...submitted(id), sent(id, to)].join('\n')),
    });
  const backfill = page.getByLabel('Backfill: this is old mail');
  const isRead = async (count) => {
    await eventually(async () => expect(await api.all('/v1/email/messages')).toHaveLength(count));
    await page.getByText('Drop a mail log here').waitFor();
  };
  await visit('/sources');

  await upload('AAAAA0', 'cancelled@example.org');
  await heading('Is this old mail?').waitFor();
  expect(await accessibilityFaults(page)).toEqual([]);
  await button('Cancel', dialog()).click();
  await upload('AAAAA1', 'asked@example.org');
  await button('Backfill', dialog()).click();
  await isRead(1);
  await backfill.check();
  await upload('AAAAA2', 'ticked@example.org');
  await isRead(2);
  await backfill.uncheck();
  await upload('AAAAA3', 'live@example.org');
  await button('Send webhooks', dialog()).click();
  await isRead(3);

  await eventually(() =>
    expect(receiver.events('email.delivered').map(({ data }) => data.recipient)).toEqual([
      'live@example.org',
    ]),
  );
});

test('an upload goes on past a refused file, and says so even once the welcome page is gone', async () => {
  const file = (name, lines) => ({
    name,
    mimeType: 'text/plain',
    buffer: Buffer.from(lines.join('\n')),
  });
  await visit('/');

  await page
    .locator('input[type=file]')
    .setInputFiles([
      file('notes.txt', ['Buy milk.']),
      file('mail.log', [sent('AAAAA1', ANN, { at: 1 })]),
      file('mail.log.1', submitted('AAAAA1')),
    ]);

  await page.getByRole('table', { name: 'Results' }).waitFor();
  expect(await page.getByRole('alert').getByRole('listitem').allInnerTexts()).toEqual([
    expect.stringMatching(/^notes.txt could not be read: ./),
    expect.stringMatching(/^mail.log.1 was read/),
    expect.stringMatching(/^mail.log was read/),
  ]);
  expect(complaints.splice(0)).toEqual([expect.stringContaining('status of 4')]);
  expect(await accessibilityFaults(page)).toEqual([]);
  expect(await api.all('/v1/email/messages')).toHaveLength(1);
});

test('the time zone of uploads is remembered, and a log in another one is refused with the cause', async () => {
  const zone = page.getByLabel('Times with no zone are in');
  const upload = async () => {
    await page.locator('input[type=file]').setInputFiles({
      name: 'mail.log',
      mimeType: 'text/plain',
      buffer: Buffer.from([...submitted('AAAAA1'), sent('AAAAA1', ANN)].join('\n')),
    });
  };
  await visit('/sources');
  await zone.selectOption('Asia/Tokyo');
  await upload();
  await page.getByText('Read 4 records').waitFor();

  await page.reload();
  expect(await zone.inputValue()).toBe('Asia/Tokyo');
  await zone.selectOption('Europe/Berlin');
  await upload();

  await page.getByText('could not be used').waitFor();
  expect(await page.getByText('Read 4 records').count()).toBe(0);
  expect(await page.getByRole('alert').innerText()).toMatch(
    /4 lines could not be used[^]*read before in the time zone Asia\/Tokyo/i,
  );
  expect(await api.all('/v1/email/messages')).toHaveLength(1);
});

test('an uploaded file of which no line is used is named, even beside one that is used', async () => {
  const idle = ['connect', 'disconnect'].map((word) =>
    syslog('postfix/smtpd', `${word} from unknown[192.0.2.1]`),
  );
  const files = Object.entries({ 'busy.log': TO_EDGE, 'idle.log': idle }).map(([name, lines]) => ({
    name,
    mimeType: 'text/plain',
    buffer: Buffer.from(lines.join('\n')),
  }));
  await visit('/sources');

  await page.locator('input[type=file]').setInputFiles(files);

  await page.getByRole('alert').waitFor();
  expect((await page.getByRole('alert').getByRole('listitem').allInnerTexts()).sort()).toEqual([
    'busy.log was read: 4 records.',
    'idle.log has 2 records, and none was used.',
  ]);
});

test("the URL that is shown for Mailjet's webhook lets a call in", async () => {
  await visit('/sources');
  await button('Add a source').click();
  await dialog().getByLabel('Format').selectOption('mailjet');
  await button('Add', dialog()).click();

  const shown = new URL(await dialog().getByText('://mailjet:').innerText());
  const answer = await fetch(shown.origin + shown.pathname, {
    method: 'POST',
    headers: { authorization: `Basic ${btoa(`${shown.username}:${shown.password}`)}` },
    body: JSON.stringify({ event: 'sent', time: 1781092800, MessageID: 1, email: ANN }),
  });
  expect(answer.ok).toBe(true);
});

test("SES's Message-ID finds the mail, and nothing is green once it has bounced late", async () => {
  const mail = {
    messageId: SES_ID,
    timestamp: new Date(Date.now() - 9000).toISOString(),
    source: 'bounces@shop.example',
    destination: [ANN],
  };
  const delivery = { timestamp: mail.timestamp, recipients: [ANN] };
  const bounce = {
    timestamp: new Date().toISOString(),
    bounceType: 'Permanent',
    bounceSubType: 'General',
    bouncedRecipients: [{ emailAddress: ANN, diagnosticCode: 'smtp; 550 5.1.1 User unknown' }],
  };
  await api.ingest([
    JSON.stringify({ eventType: 'Delivery', mail, delivery }),
    JSON.stringify({ eventType: 'Bounce', mail, bounce }),
  ]);
  await page.setViewportSize({ width: 375, height: 720 });

  await visit(`/?q=<${SES_ID}@eu-west-1.amazonses.com>`);
  await page.getByRole('link', { name: ANN }).click();

  await heading('The address does not exist').waitFor();
  expect(await page.locator('main .badge').allInnerTexts()).toEqual([
    'Bounced later',
    'Bounced later',
  ]);
  const [from, category] = await Promise.all(
    [mail.source, /^(transactional|marketing)$/].map((text) => page.getByText(text).boundingBox()),
  );
  expect(from.height).toBe(category.height);
});
