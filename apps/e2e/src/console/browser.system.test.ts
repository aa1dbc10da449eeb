// The console in a real Chromium, against every service.
/* global DataTransfer, getComputedStyle, history, dispatchEvent, PopStateEvent */
import fs from 'node:fs';
import {
  eventually,
  EXAMPLE_LOG,
  sent,
  startDns,
  TestDovecot,
  TestRelay,
} from '@mailtrail/testing';
import { accessibilityFaults, launchChromium, openTab, overflows } from '../support/browser';
import { mailFrom, Persona } from '../support/outreach';
import { ALLOW_LOOPBACK, Receivers, recordedAttempts } from '../support/receivers';
import { startStack } from '../support/stack';

const MARKUP = `<img src=x onerror=alert(1)><script>alert(2)</script><b>bold</b> &amp; "more"`;
const NO_SUCH_USER = '550 5.1.1 <ann@example.org>: Recipient address rejected: User unknown';

const receivers = new Receivers();
let browser, dovecot, relay, dns, stack, page, complaints, api;

beforeAll(async () => {
  browser = await launchChromium();
  [dovecot, relay, dns] = await Promise.all([TestDovecot.start(), TestRelay.start(), startDns()]);
  stack = await startStack({
    ...ALLOW_LOOPBACK,
    MAILTRAIL_DNS_SERVERS: dns.address,
    MAILTRAIL_OUTREACH_POLL_INTERVAL: '500ms',
    MAILTRAIL_WEBHOOK_RETRY_DELAYS: '1h',
  });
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
  await Promise.all([dovecot?.stop(), relay?.stop(), dns?.stop()]);
});

const visit = (path) => page.goto(`${path}#key=${api.key}`);
/** Within the loaded console, as its Back button goes. */
const goTo = (path) =>
  page.evaluate((to) => {
    history.pushState(null, '', to);
    dispatchEvent(new PopStateEvent('popstate'));
  }, path);
const heading = (name) => page.getByRole('heading', { name, exact: true });
const button = (name, within = page) => within.getByRole('button', { name, exact: true });
const dialog = () => page.getByRole('dialog');
const shows = (locator, text) =>
  eventually(async () => expect(await locator.innerText()).toContain(text), 20_000);

/** Chromium logs every answer that is no success. */
const expectRefusal = (status) =>
  expect(complaints.splice(0)).toEqual([expect.stringContaining(`status of ${status}`)]);

async function report(type, recipient, { subject = 'Your receipt', ...fields } = {}) {
  const message = { id: `${subject} to ${recipient}`, from: 'shop@example.com', subject };
  const event = { type, timestamp: new Date().toISOString(), recipient, message, ...fields };
  await api.ingest([JSON.stringify(event)]);
}

async function conversationWith(subject, reply) {
  const servers = { smtpUrl: relay.url, imapUrl: (user) => dovecot.url(user) };
  const sales = await new Persona(api, servers).create();
  const box = await sales.addMailbox();
  const { convId, messageId } = await sales.deliver({ to: 'lead@example.com', subject });
  const headers = { 'In-Reply-To': `<${messageId}>` };
  await dovecot.deliver(box.address, mailFrom('lead@example.com', reply, headers));
  await sales.event('email.replied');
  return { identity: `/outreach/${sales.handle}`, convId };
}

describe('signing in', () => {
  test('a link signs in for good, and leaves no key in the address', async () => {
    await visit('/suppressions?reason=manual');
    await heading('Suppressions').waitFor();
    expect(page.url()).toBe(`${api.url}/suppressions?reason=manual`);

    await page.reload();
    await shows(page.getByRole('navigation'), `test (…${api.key.slice(-4)})`);
  });

  test('a wrong key is refused, the right one is taken, and signing out forgets it', async () => {
    await page.goto('/');
    await page.getByLabel('API key').fill('mt_not_a_key_of_this_server');
    await page.keyboard.press('Enter');
    await shows(page.getByRole('alert'), 'key');
    expectRefusal(401);
    expect(await accessibilityFaults(page)).toEqual([]);

    await page.getByLabel('API key').fill(api.key);
    await page.keyboard.press('Enter');
    await button('Sign out').click();
    await heading('Sign in to Mailtrail').waitFor();
    expect(await page.evaluate('JSON.stringify([localStorage, sessionStorage])')).not.toContain(
      api.key,
    );
  });

  test('a link with a wrong key does not sign out the browser', async () => {
    await visit('/webhooks');
    await heading('Webhooks').waitFor();
    await page.goto('/webhooks#key=mt_not_a_key_of_this_server');
    await shows(page.getByRole('alert'), 'The link did not sign you in');
    expectRefusal(401);

    await button('Go on with the earlier key').click();
    await heading('Webhooks').waitFor();
  });
});

test('an empty workspace takes a dropped log, and shows its mail', async () => {
  await visit('/');
  await heading('Bring in some mail').waitFor();
  expect(await accessibilityFaults(page)).toEqual([]);

  const dataTransfer = await page.evaluateHandle(
    (log) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([log], 'mail.log'));
      return transfer;
    },
    fs.readFileSync(EXAMPLE_LOG, 'utf8'),
  );
  await page.dispatchEvent('main', 'drop', { dataTransfer });

  await shows(page.getByRole('table', { name: 'Results' }), '.example');
  await api.settled();
  expect(await api.all('/v1/email/messages')).toHaveLength(300);
});

test('the keyboard alone finds a bounce, its reply and what it means', async () => {
  await report('email.bounced', 'ann@example.org', { response: NO_SUCH_USER });
  await report('email.delivered', 'bob@example.org');
  await visit('/messages');
  await heading('Messages').waitFor();

  await page.keyboard.press('/');
  await page.keyboard.type('ann@example.org\n');
  const results = page.getByRole('table', { name: 'Results' }).getByRole('link');
  await results.waitFor();
  expect(await results.allInnerTexts()).toEqual(['ann@example.org']);
  expect(new URL(page.url()).searchParams.get('q')).toBe('ann@example.org');
  // Contextual ligatures would draw an address such as a8x1@ with other characters.
  expect(await results.evaluate((link) => getComputedStyle(link).fontVariantLigatures)).toBe(
    'no-contextual',
  );
  await results.press('Enter');

  await heading('The address does not exist').waitFor();
  await shows(page.getByRole('main'), NO_SUCH_USER);
  await shows(page.getByRole('main'), 'What to do. Check the spelling');
  expect(await page.locator('.timeline strong').allInnerTexts()).toEqual([
    'Accepted',
    'Queued',
    'Bounced',
  ]);
});

test('a suppression is removed once that is confirmed, and no other with it', async () => {
  const suppressed = async () =>
    (await api.all('/v1/email/suppressions')).map(({ email }) => email).sort();
  await report('email.bounced', 'ann@example.org', { response: NO_SUCH_USER });
  await report('email.complained', 'bob@example.org');
  await visit('/suppressions');
  await shows(page.getByRole('row', { name: 'ann@example.org' }), NO_SUCH_USER);

  await button('Remove ann@example.org').click();
  expect(await accessibilityFaults(page)).toEqual([]);
  await button('Cancel', dialog()).click();
  expect(await suppressed()).toEqual(['ann@example.org', 'bob@example.org']);

  await button('Remove ann@example.org').click();
  await button('Remove', dialog()).click();
  await button('Remove ann@example.org').waitFor({ state: 'detached' });
  expect(await suppressed()).toEqual(['bob@example.org']);
});

test('an endpoint that is added in the console gets earlier events by a replay', async () => {
  await report('email.delivered', 'bob@example.org');
  const receiver = await receivers.add(api, undefined, { events: ['email.opened'] });
  await visit('/webhooks');

  await button('Add an endpoint').click();
  await page.getByLabel('URL').fill(receiver.url);
  await page.getByLabel('Description').fill('Billing');
  await button('Add', dialog()).click();
  await shows(dialog(), 'whsec_');
  [receiver.secret] = /whsec_\S+/.exec(await dialog().innerText());
  await page.keyboard.press('Escape');
  await page.getByRole('link', { name: 'Billing' }).click();
  await button('Replay').click();
  await page.getByLabel('Only those that it has missed').uncheck();
  expect(receiver.requests).toEqual([]);
  await button('Replay', dialog()).click();

  await shows(page.getByRole('table', { name: 'Attempts' }), 'email.delivered');
  expect(receiver.events('email.delivered')).toMatchObject([
    { data: { recipient: 'bob@example.org' } },
  ]);
});

test('a failed webhook shows its answer, and is sent again under the same id', async () => {
  const receiver = await receivers.add(api, (_, response) => {
    response.writeHead(500).end(MARKUP);
  });
  await report('email.delivered', 'bob@example.org');
  await recordedAttempts(api, receiver, 1);
  await visit(`/webhooks/${receiver.id}`);

  await button('email.delivered').click();
  await shows(dialog(), MARKUP);
  await page.keyboard.press('Escape');
  receiver.respond = () => 204;
  await button('Send again').click();

  await shows(page.getByRole('table', { name: 'Attempts' }), 'Answered 204');
  const [first, second] = receiver.requests;
  expect([second.id, second.body]).toEqual([first.id, first.body]);
});

test('markup in a subject, a reply or a mail stays text', async () => {
  const isText = async () => {
    await shows(page.getByRole('main'), MARKUP);
    expect(await page.locator('main :is(img, script, b)').count()).toBe(0);
  };
  await report('email.bounced', 'ann@example.org', { subject: MARKUP, response: `550 ${MARKUP}` });
  const { identity, convId } = await conversationWith('A question', MARKUP);

  await visit('/?q=ann@example.org');
  await isText();
  await page.getByRole('link', { name: 'ann@example.org' }).click();
  await shows(page.getByRole('figure'), `550 ${MARKUP}`);
  await isText();
  expect(await page.title()).toBe(`${MARKUP} · Mailtrail`);
  await page.goto(`${identity}/${convId}`);
  await isText();
});

test('every page passes axe in light and dark, and nothing spills on a desktop or a phone', async () => {
  const receiver = await receivers.add(api, () => 500);
  await report('email.bounced', 'ann@example.org', { response: NO_SUCH_USER });
  await report('email.deferred', 'bob@example.org', { response: '451 4.7.1 Try again later' });
  await report('email.delivered', 'bob@example.org');
  await api.ingest([sent('ABCDEF', 'eve@example.org'), 'no log line']);
  await api.ok('POST', '/v1/sources', { format: 'postmark' });
  const [bounced] = await api.all('/v1/email/messages?status=bounced');
  const { identity, convId } = await conversationWith('A question', 'Sounds good.');
  const pages = {
    '/': 'ann@example.org',
    '/messages': 'Subject and sender',
    [`/messages/${bounced.id}`]: NO_SUCH_USER,
    '/deliverability': 'Bounce rate',
    '/suppressions': 'Hard bounce',
    '/webhooks': receiver.url,
    [`/webhooks/${receiver.id}`]: 'Answered 500',
    '/sources': '/v1/sources/src_',
    '/outreach': 'Add an identity',
    [identity]: 'lead@example.com',
    [`${identity}?tab=mailboxes`]: 'Add a mailbox',
    [`${identity}/${convId}`]: 'Sounds good.',
    '/pipeline': 'no log line',
    '/messages/a/b': 'There is no page at this address',
  };

  await visit('/');
  await page.getByRole('navigation').waitFor();
  const faults = [];
  for (const [path, text] of Object.entries(pages)) {
    await goTo(path);
    await shows(page.getByRole('main'), text);
    await page.locator('.loading').first().waitFor({ state: 'detached' });
    for (const [colorScheme, width] of [
      ['light', 1000],
      ['dark', 360],
    ]) {
      await page.emulateMedia({ colorScheme });
      await page.setViewportSize({ width, height: 720 });
      const found = [...(await accessibilityFaults(page)), ...(await overflows(page))];
      faults.push(...found.map((fault) => `${path}, ${colorScheme}: ${fault}`));
    }
  }
  expect(faults).toEqual([]);
});
