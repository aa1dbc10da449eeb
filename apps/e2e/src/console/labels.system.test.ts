import { documentedLines, sent, submitted } from '@mailtrail/testing';
import { accessibilityFaults, overflows } from '../support/browser';
import { shows, TestConsole } from '../support/console';

const ui = new TestConsole();
beforeAll(() => ui.start());
beforeEach(() => ui.open());
afterEach(async () => expect(await ui.close()).toEqual([]));
afterAll(() => ui.stop());

const mailOf = (id, submission) => [...submitted(id, submission), sent(id, 'ann@example.com')];
const LOG = [
  ...mailOf('AAAAA1', { login: 'globex@customers.example', headers: ['Subject: Invoice'] }),
  ...mailOf('AAAAA2', {
    client: 'unknown[203.0.113.9]',
    headers: ['X-Mailtrail-Subaccount: acme'],
  }),
];
const preview = () => ui.dialog.getByRole('region', { name: 'Preview' });
const fill = (label, text) => ui.dialog.getByLabel(label, { exact: true }).fill(text);
const faults = async () => [...(await accessibilityFaults(ui.page)), ...(await overflows(ui.page))];

test('a rule is tried on recent mail as it is typed, and labels what is read once it is saved', async () => {
  await ui.api.ingest(LOG);
  await ui.api.ok('POST', '/v1/labels/rules', { field: 'host', gives: 'tag', tag: 'server' });
  await ui.visit('/labels');
  await ui.button('Add a rule').click();
  await fill('If it is', '*@customers.example');
  await fill('Value', '$2');
  await shows(preview(), '$2 stands for nothing');
  await ui.button('Add the rule').click();
  await shows(ui.dialog.getByRole('alert'), '$2 stands for nothing');

  await fill('Value', '$1');
  await shows(preview(), /matches 1 and changes 1.*After: subaccount globex/s);
  expect((await ui.api.get('/v1/labels')).rules).toHaveLength(1);
  expect(await faults()).toEqual([]);
  await ui.button('Add the rule').dblclick();
  await ui.button('Move up rule 2').click();
  await shows(ui.page.getByRole('table', { name: 'Rules' }), /1\. Subaccount.*2\. Tag server/s);
  expect((await ui.api.get('/v1/labels')).rules).toHaveLength(2);
  await ui.page.setViewportSize({ width: 390, height: 800 });
  expect(await faults()).toEqual([]);

  await ui.api.ingest(LOG);
  const { id } = (await ui.api.all('/v1/email/messages')).find(
    ({ subject }) => subject === 'Invoice',
  );
  await ui.page.goto(`/messages/${id}`);
  await shows(ui.page.locator('main'), /Subaccount\s+globex.*server: mx/s);
});

test('a limit on headers shows whose labels it drops, and refuses a name', async () => {
  await ui.api.ingest(LOG);
  await ui.visit('/labels');
  await ui.button('Set a limit').click();
  await fill('Clients', '192.0.2.1\napp.shop.example');
  await ui.button('Save').click();
  await shows(ui.dialog.getByRole('alert'), '“app.shop.example”: expected an IP address');

  await fill('Clients', '192.0.2.0/24');
  await shows(
    preview(),
    /changes 1.*203\.0\.113\.9.*Before: subaccount acme.*After: its headers do not count/s,
  );
  await ui.button('Save').click();
  await ui.button('Lift the limit').waitFor();
  expect((await ui.api.get('/v1/labels')).trust).toEqual({
    clients: ['192.0.2.0/24'],
    logins: [],
    local: false,
  });
});

test("a reader sees the manual's lines for each server, and nothing to change", async () => {
  await ui.api.ok('POST', '/v1/labels/rules', { field: 'login', gives: 'subaccount' });
  ui.api = await ui.tenant.keyFor({ scopes: ['read'] });
  await ui.visit('/labels');
  await ui.page.getByRole('table', { name: 'Rules' }).waitFor();
  expect(await ui.page.getByRole('button', { name: /rule|limit/ }).count()).toBe(0);

  for (const name of ['Postfix', 'Exim', 'Sendmail', 'KumoMTA', 'PowerMTA']) {
    await ui.button(name).click();
    const lines = ui.page.locator('.copyable', { has: ui.button(`Copy the lines for ${name}`) });
    expect(await lines.locator('code').textContent()).toBe(documentedLines(name.toLowerCase()));
  }
});
