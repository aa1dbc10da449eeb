import { shows, TestConsole } from '../support/console';
import { ALLOW_LOOPBACK, deliveries, Receivers, recordedAttempts } from '../support/receivers';

const receivers = new Receivers();
const ui = new TestConsole();
let page, api;

beforeAll(() => ui.start(ALLOW_LOOPBACK));
beforeEach(async () => {
  await ui.open();
  ({ page, api } = ui);
});
afterEach(async () => expect(await ui.close()).toEqual([]));
afterEach(() => receivers.stop());
afterAll(() => ui.stop());

const deliver = (count) => ui.tenant.observe(...deliveries(ui.tenant.id, count));

test('Replay as it opens sends a new endpoint the earlier events, whose attempts lead to their mail', async () => {
  await deliver(2);
  const receiver = await receivers.add(api);
  await ui.visit(`/webhooks/${receiver.id}`);
  await shows(page.getByRole('main'), 'No attempts yet');
  await ui.button('Replay').click();
  await shows(ui.dialog, 'This sends 2 events.');
  await page.getByLabel('Only those that it has missed').check();
  await shows(ui.dialog, 'This would send nothing. It has missed no event');
  await page.keyboard.press('Escape');

  await ui.button('Replay').click();
  await ui.button('Replay', ui.dialog).click();

  await page.getByText('Queued 2 events.').waitFor();
  const [{ email_id }] = await recordedAttempts(api, receiver, 2);
  await page.getByRole('link', { name: 'user1@example.com' }).click();
  await page.waitForURL(new RegExp(`/messages/${email_id}`));
});

test('a paused endpoint offers only what works', async () => {
  const receiver = await receivers.add(api);
  await deliver(1);
  await ui.visit(`/webhooks/${receiver.id}`);
  await ui.button('Send again').waitFor();

  await ui.button('Pause').click();
  await ui.button('Resume').waitFor();

  expect(await page.getByRole('button', { name: /^(Replay|Send again)$/ }).count()).toBe(0);
  await ui.button('Send a test').click();
  await ui.button('Send', ui.dialog).click();
  await shows(ui.dialog, 'Delivered in');
});

test('Back does not show an endpoint that was deleted, even while the server is slow', async () => {
  const receiver = await receivers.add(api, undefined, { description: 'Billing' });
  await ui.visit(`/webhooks/${receiver.id}`);
  await page.getByRole('main').getByRole('link', { name: 'Webhooks' }).click();
  await page.getByRole('link', { name: 'Billing' }).click();
  await ui.button('Delete').click();
  await ui.button('Delete', ui.dialog).click();
  await shows(page.getByRole('main'), 'No endpoints yet');
  const hold = await ui.hold(`**/v1/webhooks/${receiver.id}`);

  await page.evaluate('history.go(-2)');
  await hold.reached;

  expect(await page.getByRole('main').innerText()).not.toContain('Billing');
  hold.release();
  await shows(page.getByRole('main'), 'There is no such webhook endpoint');
});

test('an endpoint is made for one subaccount with the message, and an edit keeps both', async () => {
  await ui.visit('/webhooks');
  await ui.button('Add an endpoint').click();
  await ui.dialog.getByLabel('URL').fill('http://127.0.0.1:9/');
  await ui.dialog.getByLabel('Subaccount', { exact: true }).fill('acme');
  await ui.dialog.getByLabel("Include each mail's").check();
  await ui.button('Add', ui.dialog).click();
  await shows(ui.dialog, 'whsec_');
  await ui.dialog.locator('footer').getByRole('button').click();
  const [{ id }] = await api.all('/v1/webhooks');

  await page.getByRole('link', { name: 'http://127.0.0.1:9/' }).click();
  await ui.button('Edit').click();
  await ui.dialog.getByLabel('Description').fill('CRM');
  await ui.button('Save', ui.dialog).click();

  await page.getByRole('heading', { name: 'CRM' }).waitFor();
  expect(await api.get(`/v1/webhooks/${id}`)).toMatchObject({
    subaccount_id: 'acme',
    include: ['message'],
  });
});

test('the page of the API shows the payloads', async () => {
  await page.goto('/docs');

  await page.getByText('email.bounced, on the email stream').click();

  await shows(page.locator('.webhooks'), /webhook-signature[^]*message_id_header/);
});
