// What a real Chromium is told of whether an address is suppressed.
import { eventually } from '@mailtrail/testing';
import { shows, TestConsole } from '../support/console';
import { SUPPRESSIONS } from '../support/suppressions';

const [ANN, BOB] = ['ann@example.org', 'bob@example.com'];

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
const suppress = (email) => app.api.ok('POST', SUPPRESSIONS, { email });
const standings = () =>
  main()
    .getByText(/ is (?:not )?suppressed(?:\.| for)/)
    .allInnerTexts();

async function search(text) {
  await page.getByRole('searchbox').fill(text);
  await page.keyboard.press('Enter');
  await page.getByRole('heading', { name: text, level: 1, exact: true }).waitFor();
}

test('each address of a paste is told of, and nothing that clings to it', async () => {
  await suppress(ANN);
  await app.visit('/');
  const ann = expect.stringMatching(/^ann@example.org is suppressed/);
  const pastes = {
    [`rfc822;${ANN}`]: [ann],
    [`${ANN};${BOB}`]: [ann, `${BOB} is not suppressed.`],
    [`Ann,${ANN},2026`]: [ann],
    [`+${ANN}`]: [`+${ANN} is not suppressed.`],
    [`mailto:${ANN}?subject=Hi`]: [ann],
    [`${ANN}, ${BOB}`]: [ann, `${BOB} is not suppressed.`],
  };

  for (const [paste, expected] of Object.entries(pastes)) {
    await search(paste);
    await eventually(async () => expect(await standings()).toEqual(expected));
  }
});

test('nothing is promised of a part of an address', async () => {
  await suppress('@uni.example');

  for (const part of ['uni.example', 'eve@uni']) {
    await app.visit(`/addresses/${part}`);
    await shows(main(), 'This is no whole address');
    expect(await standings()).toEqual([]);
  }
});

test.each([`/?q=${ANN}`, `/addresses/${ANN}`])(
  'an open %s learns of a new suppression',
  async (path) => {
    await page.clock.install();
    await app.visit(path);
    await shows(main(), 'is not suppressed');

    await suppress(ANN);
    await page.clock.fastForward(5000);

    await shows(main(), 'is suppressed');
  },
);

test('a search that fails still says that its address is suppressed', async () => {
  await suppress(ANN);
  await page.route(/\/v1\/email\/recipients\?/, (route) =>
    route.fulfill({ status: 503, json: { error: { message: 'It took too long.' } } }),
  );

  await app.visit(`/?q=${ANN}`);

  await shows(main(), 'It took too long.');
  await shows(main(), `${ANN} is suppressed`);
});
