// The outreach pages in Chromium, against a real Dovecot and a real SMTP server.
import { deliveryReport, eventually, startDns, TestDovecot, TestRelay } from '@mailtrail/testing';
import { ApiKeys, generateApiKey } from '@mailtrail/workspaces';
import { accessibilityFaults, overflows } from '../support/browser';
import { shows, TestConsole } from '../support/console';
import { closedHours, mailFrom, Persona } from '../support/outreach';
import { ALLOW_LOOPBACK } from '../support/receivers';
import { someone } from '../support/sending';

const ui = new TestConsole();
let dovecot, relay, dns, page, sales, box;

beforeAll(async () => {
  [dovecot, relay, dns] = await Promise.all([TestDovecot.start(), TestRelay.start(), startDns()]);
  await ui.start({
    ...ALLOW_LOOPBACK,
    MAILTRAIL_DNS_SERVERS: dns.address,
    MAILTRAIL_OUTREACH_POLL_INTERVAL: '200ms',
  });
});
beforeEach(async () => {
  await ui.open();
  ({ page } = ui);
  const servers = { smtpUrl: relay.url, imapUrl: (user) => dovecot.url(user) };
  sales = await new Persona(ui.api, servers).create();
  box = await sales.addMailbox();
});
afterEach(async () => {
  const complaints = await ui.close();
  await sales.call('DELETE', '');
  expect(complaints).toEqual([]);
});
afterAll(async () => {
  await ui.stop();
  await Promise.all([dovecot?.stop(), relay?.stop(), dns?.stop()]);
});

const visit = (rest = '') => ui.visit(`/outreach/${sales.handle}${rest}`);
const main = () => page.getByRole('main');
const rows = () => page.locator('tbody tr');
const row = (text) => rows().filter({ hasText: text });
const field = (label) => page.getByLabel(label, { exact: true });
const press = (name, within = main()) => within.getByRole('button', { name }).first().click();
const confirm = (name) => ui.button(name, ui.dialog).click();
const told = (text) => shows(page.locator('.toasts'), text);
const unread = async () => (await sales.get('')).unread;

async function reply({ convId, recipient, messageId }, text, headers = {}) {
  const before = (await sales.get(`/conversations/${convId}`)).messages.length;
  const mail = mailFrom(recipient, text, { 'In-Reply-To': `<${messageId}>`, ...headers });
  await dovecot.deliver(box.address, mail);
  await eventually(async () =>
    expect((await sales.get(`/conversations/${convId}`)).messages).toHaveLength(before + 1),
  );
}

async function isUsableOnAPhone() {
  await page.setViewportSize({ width: 390, height: 800 });
  expect([...(await overflows(page)), ...(await accessibilityFaults(page))]).toEqual([]);
}

describe('the inbox', () => {
  test('a fresh reply comes first, reads as one without a label, and is read by opening it', async () => {
    const [old, other] = [
      await sales.deliver({ to: someone() }),
      await sales.deliver({ to: someone() }),
    ];
    await sales.deliver({ to: someone() });
    await reply(other, 'Which parcels?');
    await reply(old, 'Who gave you my address?');

    await visit();
    await shows(rows().first(), /Who gave you my address\?\s+Replied/);
    expect(await page.getByRole('img', { name: 'Unread' }).count()).toBe(2);
    await isUsableOnAPhone();

    await rows().first().getByRole('link').click();
    await eventually(async () => expect(await unread()).toBe(1));
    await press('Mark as unread');
    await told('Marked as unread.');
    await page.keyboard.press('n');
    await shows(main(), 'Which parcels?');
    await eventually(async () => expect(await unread()).toBe(1));
    await page.goBack();
    await row(old.recipient).getByRole('img', { name: 'Unread' }).waitFor();
  });

  test('a reply stays unread while its tab is hidden', async () => {
    const sent = await sales.deliver({ to: someone() });
    await reply(sent, 'Hello again.');
    await page.addInitScript(
      `Object.defineProperty(document, 'visibilityState', { get: () => globalThis.state ?? 'hidden' })`,
    );
    await visit(`/${sent.convId}`);
    await shows(page.getByRole('region', { name: 'About the recipient' }), 'Allowed');
    expect(await unread()).toBe(1);

    await page.evaluate(`state = 'visible'; document.dispatchEvent(new Event('visibilitychange'))`);
    await eventually(async () => expect(await unread()).toBe(0));
  });

  test('a key that may only read marks nothing', async () => {
    const sent = await sales.deliver({ to: someone() });
    await reply(sent, 'Hello again.');
    const key = generateApiKey();
    await ApiKeys.on(ui.stack.database).add(key, {
      workspaceId: ui.tenant.id,
      name: 'reader',
      scopes: ['read'],
    });
    const writes = new Set();
    page.on('request', (request) => {
      if (request.method() !== 'GET') writes.add(new URL(request.url()).pathname);
    });

    await page.goto(`/outreach/${sales.handle}/${sent.convId}#key=${key}`);
    await shows(main(), /Unread[^]*To answer takes a key with the send scope[^]*Allowed/);
    expect([...writes]).toEqual(['/v1/key/sign-ins']);
  });

  test('the way back from a conversation leads to the same search, page and row', async () => {
    await sales.patch('/scheduling', closedHours());
    await sales.send({ to: Array.from({ length: 60 }, someone), subject: 'Parcels' });
    await sales.send({ to: someone(), subject: 'Pallets' });
    await visit('?show=queued');
    await field('Search the mail').fill('parcel');
    await row('Pallets').waitFor({ state: 'detached' });
    await press('Show more');
    const link = rows().nth(55).getByRole('link');
    await link.click();

    await page.getByRole('link', { name: 'Back to the list' }).click();
    await rows().nth(55).locator(':focus').waitFor();
    expect(await rows().count()).toBe(60);
    expect(await field('Search the mail').inputValue()).toBe('parcel');
    expect(page.url()).toContain('show=queued');
  });
});

describe('a conversation', () => {
  test("an answer goes to the writer's Reply-To, and its draft outlasts all but sending", async () => {
    const sent = await sales.deliver({
      to: someone(),
      text: undefined,
      html: '<p>Our <b>prices</b></p>',
    });
    const [carla, desk] = [someone(), someone()];
    await reply(sent, 'I do the buying.\r\n\r\nOn Monday, Sales wrote:\r\n> A quoted line', {
      From: `Carla <${carla}>`,
      'Reply-To': desk,
      Subject: 'Tender',
      Cc: 'boss@example.org',
    });
    await visit(`/${sent.convId}`);
    await shows(page.getByRole('article').first(), 'Our prices');
    const card = page.getByRole('article').last();
    await shows(
      card,
      new RegExp(`Carla ${carla}[^]*Subject: Tender[^]*not from ${sent.recipient}`),
    );
    expect(await card.innerText()).not.toContain('A quoted line');
    await shows(card, 'Cc: boss@example.org');
    await shows(main(), 'goes to one address only');
    expect(await field('Subject').inputValue()).toBe('Re: Tender');
    await isUsableOnAPhone();

    await field('Text').fill('Here they are.');
    await page.keyboard.press('Escape');
    await reply(sent, 'Me again.');
    await sales.patch('', { status: 'inactive' });
    await page.reload();
    await shows(page.getByRole('region', { name: 'Answer' }), 'The identity is paused');
    await field('Text').press('Control+Enter');
    await shows(page.getByRole('alert'), 'The identity is paused');
    await eventually(async () => {
      const { y, height } = await page.getByRole('alert').boundingBox();
      expect(y + height).toBeLessThan(800);
    });
    await press('Resume');
    await told('Resumed.');
    await ui.button('Queue the mail').dblclick();

    expect(await relay.mailTo(desk)).toMatchObject({
      subject: 'Re: Tender',
      text: 'Here they are.\n',
    });
    await eventually(async () => expect(await field('Text').inputValue()).toBe(''));
    expect(await sales.events('email.queued')).toHaveLength(2);
  });

  test('a reply below a copy is shown, and a follow-up from before it is marked', async () => {
    const sent = await sales.deliver({ to: someone() });
    await sales.patch('/scheduling', closedHours());
    await sales.send({ convId: sent.convId });
    const colleague = someone();
    await reply(sent, '-----Original Message-----\r\nHello.\r\n\r\nCall me on Friday.', {
      From: colleague,
    });
    await sales.patch(`/recipients/${colleague}`, { doNotContact: true });
    await visit();
    await shows(rows(), 'Follow-up still queued');
    await rows().getByRole('link').click();
    await shows(main(), /Call me on Friday[^]*queued before their latest reply[^]*Withdraw/);

    expect(await field('To').inputValue()).toBe(sent.recipient);
    await field('To').selectOption(colleague);
    await shows(page.getByRole('region', { name: 'Answer' }), `may not write to ${colleague}`);
  });

  test("a reply's attachments are marked in the inbox, and named in the conversation", async () => {
    const parts = [
      '--part',
      '',
      'See the file.',
      '--part',
      'Content-Type: application/pdf',
      'Content-Disposition: attachment; filename="Volumes.pdf"',
      '',
      '%PDF',
      '--part--',
    ];
    await reply(await sales.deliver({ to: someone() }), parts.join('\r\n'), {
      'MIME-Version': '1.0',
      'Content-Type': 'multipart/mixed; boundary=part',
    });
    await visit();
    await rows().getByRole('img', { name: '1 attachment' }).waitFor();
    await rows().getByRole('link').click();
    await shows(page.getByRole('list', { name: 'Attachments' }), 'Volumes.pdf');
  });

  test('a bounced mail shows once with its reason, and its text goes to a corrected address', async () => {
    const { convId, recipient, messageId } = await sales.deliver({
      to: someone(),
      text: 'My pitch.',
    });
    await dovecot.deliver(box.address, deliveryReport(recipient, { messageId }));
    await sales.event('email.bounced');
    await visit(`/${convId}`);
    await shows(page.getByRole('article'), /Bounced[^]*My pitch\.[^]*550 5\.1\.1 User unknown/);
    await shows(main(), `Mail to ${recipient} is forbidden.`);

    const corrected = someone();
    await press('Edit');
    await ui.dialog.getByLabel('To', { exact: true }).fill(corrected);
    await confirm('Queue the mail');
    await shows(main(), `With ${corrected}`);
    expect(await relay.mailTo(corrected)).toMatchObject({
      subject: 'A question',
      text: 'My pitch.\n',
    });
    expect((await sales.get('/unsent')).data).toEqual([]);
  });
});

test('a mail to several people warns of earlier ones, and keeps only the refused to try again', async () => {
  const [known, fresh, stopped] = Array.from({ length: 3 }, someone);
  await sales.patch('/scheduling', closedHours());
  await sales.send({ to: known });
  await sales.patch(`/recipients/${stopped}`, { doNotContact: true });
  await visit();
  await press('Write');
  await field('To').fill(`${known}; "Lee, Ann" <${fresh}>\n${stopped} ${fresh}`);
  await field('Subject').fill('Parcels');
  await field('Text').fill('My pitch.');
  await ui.dialog.getByRole('link', { name: known }).waitFor();
  await confirm('Queue the mail');
  await shows(ui.dialog, new RegExp(`2 mails were queued[^]*${stopped}: This identity may not`));

  await sales.patch(`/recipients/${stopped}`, { doNotContact: false });
  await confirm('Queue the mail');
  await told(/Queued\. It goes at about (Mon|Tue|Wed|Thu|Fri|Sat|Sun) /);
  const { data } = await sales.get('/pending');
  expect(data.map(({ recipient }) => recipient)).toEqual([known, known, fresh, stopped]);
});

test('unsent mail is queued again all at once, apart from what was withdrawn or may not go', async () => {
  const [refused, stopped, withdrawn] = Array.from({ length: 3 }, someone);
  relay.refuse(refused, '554 5.7.1 Looks like spam');
  await sales.send({ to: refused });
  await sales.event('email.send_failed_permanently');
  await sales.patch('/scheduling', closedHours());
  await sales.send({ to: [stopped, withdrawn] });
  await sales.patch(`/recipients/${stopped}`, { doNotContact: true });

  await visit('?tab=queue');
  await press('Withdraw', row(withdrawn));
  await confirm('Withdraw');
  await page.getByRole('link', { name: 'See why' }).click();
  await shows(row(refused), /Failed[^]*server refused it[^]*Looks like spam/);
  await isUsableOnAPhone();
  await press('Queue all again');
  await confirm('Queue again');
  await shows(
    ui.dialog,
    new RegExp(`1 mail was queued[^]*${refused}[^]*1 was not[^]*${stopped}: This identity may not`),
  );
  await page.keyboard.press('Escape');

  await press('Queue again', row(withdrawn));
  await told('Queued.');
  const { data } = await sales.get('/pending');
  expect(data.map(({ recipient }) => recipient)).toEqual([refused, withdrawn]);
});

test('every do-not-contact has its cause, and an undo says what still stands', async () => {
  const sent = await sales.deliver({ to: someone() });
  const [home, listed] = [someone(), someone()];
  await reply(sent, 'Unsubscribe me.', { From: home });
  await ui.api.ok('POST', '/v1/email/suppressions', { email: listed });
  await visit('?tab=stops');
  await shows(row('second address'), new RegExp(`${sent.recipient}[^]*${home}`));
  await isUsableOnAPhone();

  await press('Allow contact', row('“Unsubscribe me.”'));
  await confirm('Allow');
  await shows(page.getByRole('dialog', { name: 'Some mail is still forbidden' }), 'second address');
  await page.keyboard.press('Escape');

  await press('Add an address');
  await field('Address').fill(`Lee <${listed}>`);
  await confirm('Stop contact');
  await row('Set by hand').waitFor();
  await press('Remove', row('Suppression list'));
  await shows(ui.dialog, 'the whole workspace');
  await confirm('Remove');
  await shows(
    page.getByRole('dialog', { name: 'Some mail is still forbidden' }),
    'Somebody set it',
  );
});

describe('an identity', () => {
  test('without a working mailbox it is not Active, and Resume warns of its queue', async () => {
    await sales.patch('/scheduling', closedHours());
    await sales.send({ to: someone() });
    await sales.patch('', { status: 'inactive' });
    await sales.call('DELETE', `/mailboxes/${box.id}`);
    await visit('?tab=queue');
    await shows(rows(), 'Held: the identity is paused');
    expect(await rows().innerText()).not.toContain('Goes at');
    await isUsableOnAPhone();

    await press('Resume');
    await shows(ui.dialog, 'that mail is cancelled');
    expect((await sales.get('')).status).toBe('inactive');
    await confirm('Resume all the same');
    await told('Resumed. 1 queued mail was cancelled.');
    await shows(page.locator('.page-head'), 'No working mailbox');
    await page.goto('/outreach');
    await shows(rows(), 'No working mailbox');
  });

  test("a stale Resume does not undo somebody's suspension, and a fresh one asks first", async () => {
    await sales.patch('', { status: 'inactive' });
    await visit();
    const resuming = await ui.hold(/identities\/[^/]+$/, 'PATCH');
    await press('Resume');
    await resuming.reached;
    await sales.patch('', { status: 'suspended' });
    resuming.release();
    await told('Somebody else has changed its status');

    await shows(page.locator('.page-head'), 'Suspended');
    await press('Resume');
    await shows(ui.dialog, 'was suspended');
    expect((await sales.get('')).status).toBe('suspended');
  });

  test('it is renamed, and deleted after saying what goes and who stays suppressed', async () => {
    const sent = await sales.deliver({ to: someone() });
    await reply(sent, 'Unsubscribe me.');
    await visit();
    await press('Rename');
    await sales.patch('', { displayName: 'Sam' });
    await field('Handle').fill('team@example.com');
    await confirm('Rename');
    await shows(page.locator('.page-head'), /team@example\.com[^]*Sam/);
    expect(page.url()).toMatch(/\/outreach\/team@example\.com$/);

    await visit();
    await main().getByRole('link', { name: 'Outreach' }).click();
    await rows().getByRole('link').first().click();
    await press('Delete');
    await shows(ui.dialog, /1 conversation, 0 queued mails[^]*suppression list gets the 1 address/);
    await ui.dialog.getByRole('checkbox').check();
    await confirm('Delete');
    await shows(main(), 'No identities yet');
    expect(await ui.api.all('/v1/email/suppressions')).toMatchObject([{ email: sent.recipient }]);
  });

  test("its pacing takes times as they are typed, needs a day, and keeps others' changes", async () => {
    await sales.patch('/scheduling', {
      timezone: 'Pacific/Chatham',
      workingHours: { days: [1], start: '08:00', end: '12:00' },
    });
    await visit('?tab=pacing');
    await press('Edit');
    await sales.patch('/scheduling', {
      workingHours: { days: [1, 2], start: '08:00', end: '12:00' },
      minGapSeconds: 90,
    });
    await press(/^Use /, ui.dialog);
    await field('Mon').uncheck();
    await confirm('Save');
    await shows(ui.dialog, 'Tick at least one day');
    await field('Mon').check();
    await field('From').fill('9.30');
    await field('Until').fill('5');
    await confirm('Save');
    await shows(ui.dialog, 'Enter 5pm for the afternoon');
    await field('Until').fill('5pm');
    await confirm('Save');

    await shows(main(), 'Mon, Tue, 09:30 to 17:00');
    expect(await sales.get('/scheduling')).toMatchObject({
      minGapSeconds: 90,
      timezone: await page.evaluate('Intl.DateTimeFormat().resolvedOptions().timeZone'),
    });

    await press('Edit');
    await sales.patch('/scheduling', { workingHours: null });
    await field('Gap, in seconds').fill('30');
    await confirm('Save');
    await shows(main(), /At any time[^]*30 s/);
  });
});
