import fs from 'node:fs';
import path from 'node:path';
import { ROOT } from '@mailtrail/testing';
import { z } from 'zod';
import { setting } from './setting';
import { SETTING_VARIABLES } from './settings';
import { SETTINGS_PAGE, settingsPage } from './settings-page';
import { duration, durationWithin } from './values';

const pageOf = (settings) => settingsPage([{ title: 'Tea', introduction: 'On tea.', settings }]);

test('the settings page is what `npm run docs:settings` would write', () => {
  expect(fs.readFileSync(path.join(ROOT, SETTINGS_PAGE), 'utf8')).toBe(settingsPage());
});

test('the page has one row for each setting', () => {
  const rows = settingsPage().match(/(?<=^\| `)MAILTRAIL_\w+/gm);

  expect(rows.sort()).toEqual([...SETTING_VARIABLES].sort());
});

test("a row has the schema's own range and default", () => {
  const brewTime = setting(durationWithin('1m', '5m').prefault('3m'), { meaning: 'How long.' });

  expect(pageOf({ brewTime })).toContain(
    '| `MAILTRAIL_BREW_TIME` | How long. | a duration of 1m to 5m | `3m` |',
  );
});

test.each([
  ['has no description', duration.prefault('3m')],
  ['does not say what it accepts', setting(z.string().prefault('a'), { meaning: 'Which.' })],
  ['does not say what holds', setting(duration.optional(), { meaning: 'How long.' })],
  ['does not say what holds', setting(duration.default(Date.now), { meaning: 'How long.' })],
])('no page is made while a setting %s', (complaint, brewTime) => {
  expect(() => pageOf({ brewTime })).toThrow(`MAILTRAIL_BREW_TIME ${complaint}`);
});
