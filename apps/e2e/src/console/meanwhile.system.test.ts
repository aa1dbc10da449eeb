// What the outreach pages do when something else happens while the user is at work.
import { eventually, startDns, TestDovecot, TestRelay } from '@mailtrail/testing';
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

const drafts = () => page.evaluate(`sessionStorage.getItem('mailtrail.drafts') ?? ''`);
/** Saves waiting for the next one. It takes `page.clock.install()`. */
const refresh = () => page.clock.fastForward(5000);
const requeueWithdrawn = () => sales.call('POST', '/unsent/requeue', { states: ['withdrawn'] });

async function withdrawn(to = someone()) {
  await sales.patch('/scheduling', closedHours());
  const mail = await sales.send({ to, text: 'Original' });
  await sales.call('POST', '/pending/cancel', { pendingIds: [mail.pendingId] });
  return mail;
}

async function editWithdrawn() {
  const { convId } = await withdrawn();
  await visit(`/${convId}`);
  await press('Edit');
  await ui.dialog.getByLabel('Text', { exact: true }).fill('Ten minutes of work');
  return convId;
}

async function writeAnswer() {
  const sent = await sales.deliver({ to: someone() });
  await visit(`/${sent.convId}`);
  await field('Text').fill('Our price');
  return sent;
}

test('an edit of a mail that somebody has queued again sends nothing, and keeps its text', async () => {
  const convId = await editWithdrawn();
  const hold = await ui.hold(/(?:requeue|send)$/, 'POST');
  await confirm('Queue the mail');
  await hold.reached;
  await requeueWithdrawn();
  hold.release();

  await shows(ui.dialog, /form was closed[^]*Nothing was queued[^]*Ten minutes of work/);
  expect((await sales.get(`/conversations/${convId}`)).queued).toMatchObject([
    { text: 'Original' },
  ]);
});

test('a form that a refresh takes away says so, and gives its text back', async () => {
  await page.clock.install();
  await editWithdrawn();
  await requeueWithdrawn();
  await refresh();

  await shows(ui.dialog, /form was closed[^]*not carried out[^]*Ten minutes of work/);
});

test("a mailbox's failed change does not undo a suspension, nor call it a pause", async () => {
  await sales.patch('/scheduling', closedHours());
  await sales.send({ to: someone() });
  await visit('?tab=mailboxes');
  await press(`Edit ${box.address}`);
  await ui.dialog.getByLabel('Keep it as a spare').check();
  await shows(ui.dialog, '1 mail is queued');
  await ui.dialog
    .getByRole('group', { name: 'IMAP' })
    .getByLabel('Password', { exact: true })
    .fill('a typo');
  const hold = await ui.hold(/mailboxes\/mbx_/, 'PATCH');
  await confirm('Save');
  await hold.reached;
  await sales.patch('', { status: 'suspended' });
  hold.release();

  await shows(ui.dialog, 'Nothing was saved');
  expect((await sales.get('')).status).toBe('suspended');

  await confirm('Cancel');
  await press(`Suspend ${box.address}`);
  await confirm('Suspend');
  await told('The identity is suspended, and holds 1 queued mail.');
});

test('Escape closes the outcome of a form that had something to lose', async () => {
  await withdrawn();
  const stopped = someone();
  await sales.send({ to: stopped });
  await sales.patch(`/recipients/${stopped}`, { doNotContact: true });
  await visit('?tab=unsent');
  await press('Queue all again');
  await ui.dialog.getByLabel('Withdrawn').check();
  await ui.dialog.getByLabel('Cancelled').uncheck();
  await confirm('Queue again');
  await shows(ui.dialog, 'was queued');

  await page.keyboard.press('Escape');

  expect(await ui.dialog.count()).toBe(0);
});

test('a reload while an answer is on its way asks first, and the answer goes once', async () => {
  await writeAnswer();
  const questions = [];
  page.removeAllListeners('dialog').on('dialog', (question) => {
    questions.push(question.type());
    question.accept().catch(() => undefined);
  });
  const taken = new Promise((resolve) => {
    void page.route(/\/send$/, (route) => route.fetch().then(resolve), { times: 1 });
  });
  await press('Queue the mail');
  await taken;

  await page.reload();
  await press('Queue the mail');
  await told('Queued');

  expect(await sales.events('email.queued')).toHaveLength(2);
  expect([questions, await drafts()]).toEqual([
    ['beforeunload'],
    expect.not.stringContaining('Our price'),
  ]);
});

test('a reply that arrives out of view stays unread until it is scrolled to', async () => {
  await page.clock.install();
  const sent = await sales.deliver({ to: someone(), text: 'A line\n'.repeat(150) });
  await visit(`/${sent.convId}`);
  await field('Text').waitFor();
  await reply(sent, 'Send me the prices.');
  await refresh();
  await shows(main(), 'Send me the prices.');
  await page.evaluate('new Promise((done) => requestIdleCallback(done))');
  await ui.button('Mark as read').waitFor();
  expect(await unread()).toBe(1);

  await field('Text').scrollIntoViewIfNeeded();

  await eventually(async () => expect(await unread()).toBe(0));
});

describe("an answer's draft", () => {
  test('outlasts a key that another tab finds revoked, but not a sign-out there', async () => {
    const { convId } = await sales.deliver({ to: someone() });
    const context = await page.context().browser().newContext({ baseURL: ui.stack.running.url });
    const [writing, other] = [await context.newPage(), await context.newPage()];
    const kept = () => writing.evaluate('JSON.stringify(sessionStorage)');
    await writing.goto(`/outreach/${sales.handle}/${convId}#key=${ui.api.key}`);
    await writing.getByLabel('Text', { exact: true }).fill('Our price');

    const revoked = { status: 401, json: { error: 'The key was revoked.' } };
    await other.route('**/v1/caller', (route) => route.fulfill(revoked), { times: 1 });
    await other.goto('/suppressions');
    await shows(writing.locator('body'), 'Sign in to Mailtrail');
    expect(await kept()).toContain('Our price');

    await other.goto(`/sources#key=${ui.api.key}`);
    await writing.getByLabel('Text', { exact: true }).waitFor();
    await ui.button('Sign out', other).click();
    await shows(writing.locator('body'), 'Sign in to Mailtrail');
    expect(await kept()).not.toContain('Our price');
    await context.close();
  });

  test('is not kept for another workspace', async () => {
    await writeAnswer();

    await page.goto(`/outreach#key=${(await ui.stack.tenant()).api.key}`);

    await shows(main(), 'No identities yet');
    expect(await drafts()).not.toContain('Our price');
  });

  test('outlasts a rename, and is shown one last time when its conversation has gone', async () => {
    const { recipient } = await writeAnswer();
    await sales.patch('', { handle: `new-${sales.handle}` });
    await page.reload();
    await shows(main(), 'There is no such identity');
    expect(await drafts()).toContain('Our price');

    await ui.api.ok('PATCH', `/v1/identities/new-${sales.handle}`, { handle: sales.handle });
    await ui.stack.database.query('DELETE FROM outreach_conversations WHERE recipient = $1', [
      recipient,
    ]);
    await page.reload();

    await shows(ui.dialog, 'Our price');
    expect(await drafts()).not.toContain('Our price');
  });
});

test('a sign-in that cannot begin saves none of the rest of the form', async () => {
  await visit('?tab=mailboxes');
  await press(`Edit ${box.address}`);
  await field('Provider').selectOption('Microsoft 365');
  await field('Most cold mails a day').fill('7');
  await confirm('Sign in with Microsoft 365');

  await shows(ui.dialog.getByRole('alert'), 'is not set up');
  expect((await sales.get('/mailboxes')).data[0].dailyCap).toBe(box.dailyCap);
});
