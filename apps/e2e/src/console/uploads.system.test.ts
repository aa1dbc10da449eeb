import path from 'node:path';
import { gzipSync } from 'node:zlib';
import { eventually, sent, submitted } from '@mailtrail/testing';
import { accessibilityFaults } from '../support/browser';
import { shows, TestConsole } from '../support/console';

const ui = new TestConsole();
let page, api;

beforeAll(() => ui.start());
beforeEach(async () => {
  await ui.open();
  ({ page, api } = ui);
});
afterEach(async () => expect(await ui.close()).toEqual([]));
afterAll(() => ui.stop());

const logOf = (id) => [...submitted(id), sent(id, `${id}@example.org`), ''].join('\n');
const choose = (files) =>
  page.locator('input[type=file]').setInputFiles(
    Object.entries(files).map(([name, content]) => ({
      name,
      mimeType: 'application/octet-stream',
      buffer: Buffer.from(content),
    })),
  );
const results = async () =>
  (await page.getByLabel('Uploaded files').getByRole('listitem').allInnerTexts()).sort();

test('each file of an upload is told of as what it is, and as stored or not', async () => {
  await ui.visit('/sources');

  await choose({
    'a.log': logOf('AAAAA1'),
    'b.log': logOf('AAAAA1'),
    blank: '\n \r\n\n',
    'cut.gz': gzipSync(logOf('AAAAA2').repeat(20)).subarray(0, -8),
    empty: '',
    'empty.gz': gzipSync(''),
    'photo.jpg': [0xff, 0xd8, 0xff, 0xe0, 0, 16],
  });

  await shows(page.getByRole('alert'), '2 of 7 files were read and stored.');
  expect(await results()).toEqual([
    'a.log was read: 4 records.',
    'b.log is the same as a.log, and was read only once.',
    expect.stringMatching(/^blank is empty/),
    expect.stringMatching(/^cut.gz was read in part: 80 records/),
    expect.stringMatching(/^empty is empty/),
    expect.stringMatching(/^empty.gz is empty/),
    expect.stringMatching(/^photo.jpg could not be read: .* a JPEG image. Nothing was stored.$/),
  ]);
  expect(await accessibilityFaults(page)).toEqual([]);

  await choose({ 'again.log': logOf('AAAAA1') });
  await shows(page.getByRole('main'), 'It is the same as a.log, which you sent before');
});

test('only a file that did not get through is sent again', async () => {
  let posts = 0;
  await page.route(/v1\/ingest\?/, (route) => (++posts === 2 ? route.abort() : route.fallback()));
  await ui.visit('/sources');
  await choose({ 'a.log': logOf('AAAAA1'), 'b.log': logOf('AAAAA2'), 'c.log': logOf('AAAAA3') });

  await ui.button('Try 1 file again').click();

  await shows(page.getByRole('main'), '3 of 3 files were read and stored.');
  expect([posts, (await api.all('/v1/email/messages')).length]).toEqual([4, 3]);
});

async function uploadWhileProjectorIsAway() {
  await page.route(/v1\/ingest\/progress/, async (route) => {
    const { authorization } = route.request().headers();
    if (!authorization.includes(api.key)) return route.fallback();
    return route.fulfill({ json: { waiting_for: 'projector', cursor: 'same' } });
  });
  await ui.visit('/sources');
  await choose({ 'a.log': logOf('AAAAA1') });
  await shows(page.getByRole('main'), 'Reading 4 records');
}

test('the wait for a projector that is away can be ended, and another file sent', async () => {
  await uploadWhileProjectorIsAway();

  await ui.button('Stop waiting').click();
  await page.getByText('Stored 4 records.').waitFor();
  await choose({ 'b.log': logOf('AAAAA2') });

  await eventually(async () => expect(await api.all('/v1/email/messages')).toHaveLength(2));
});

test('signing out ends the wait after an upload', async () => {
  await page.clock.install();
  await uploadWhileProjectorIsAway();
  const keyless = [];
  page.on('request', (request) => {
    if (request.headers().authorization?.trim() === 'Bearer') keyless.push(request.url());
  });

  await ui.button('Sign out').click();
  await page.clock.runFor(1000);
  await ui.visit('/sources');
  await page.getByText('Drop a mail log here').waitFor();

  expect(keyless).toEqual([]);
});

test('a folder that is dropped is called a folder', async () => {
  await ui.visit('/sources');
  await page.getByText('Drop a mail log here').hover();
  const browser = await page.context().newCDPSession(page);
  const data = { items: [], files: [__dirname], dragOperationsMask: 1 };

  for (const type of ['dragEnter', 'dragOver', 'drop']) {
    await browser.send('Input.dispatchDragEvent', { type, x: 600, y: 300, data });
  }

  await eventually(async () =>
    expect(await results()).toEqual([
      expect.stringContaining(`${path.basename(__dirname)} could not be read: it is a folder`),
    ]),
  );
});
