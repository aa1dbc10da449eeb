import { ApiFailure } from '../api/failure';
import { describeFate } from './file-result';
import { sendEach, waitingResults } from './send-each';

const filesOf = (names) =>
  names.map((name, index) => new File([name], name, { lastModified: index }));
const namesOf = (results) => results.map(({ file }) => file.name);
const refusal = (detail) =>
  new ApiFailure(422, '', undefined, { error: { details: [{ param: 'body', ...detail }] } });

async function tell(files, send) {
  let last;
  for await (last of sendEach(waitingResults(files), send));
  return last.map(({ file, fate }) => `${file.name} ${describeFate(fate)}`);
}

test.each([
  ['mail.log.10.gz mail.log.2.gz mail.log.1 mail.log'],
  ['maillog.1.zst maillog.0 maillog'],
  ['maillog-20251228.gz maillog-20260104 maillog'],
  ['mail.2026-01-03.log mail.2026-01-04.log mail.log'],
])('%s go in that order, whatever their times', (text) => {
  const names = text.split(' ');

  for (const written of [names, names.toReversed()]) {
    expect(namesOf(waitingResults(filesOf(written)))).toEqual(names);
  }
});

test('files that are no rotations of each other go by their times', () => {
  const files = filesOf(['mail.log', 'bounce.eml', 'mail.log.1', 'app.log']).toReversed();

  expect(namesOf(waitingResults(files))).toEqual([
    'mail.log.1',
    'mail.log',
    'bounce.eml',
    'app.log',
  ]);
});

test('a file that fails stops no other, and each result says what was stored', async () => {
  const failures = {
    'notes.txt': refusal({ message: 'nothing recognisable as exim, ses; it starts with "Hi"' }),
    'cut.gz': refusal({ message: 'the gzip data is cut short', records: 2 }),
    'lost.log': new ApiFailure(0, ''),
  };

  const told = await tell(filesOf([...Object.keys(failures), 'a.log']), async ({ name }) => {
    if (failures[name]) throw failures[name];
    return { kind: 'read', records: 3 };
  });

  expect(told).toEqual([
    expect.stringMatching(
      /^notes.txt could not be read: it is not a mail log.*mail; it starts with “Hi”. Nothing was stored.$/,
    ),
    expect.stringMatching(/^cut.gz was read in part: 2 records, and then the gzip/),
    expect.stringMatching(/^lost.log did not get through: .* may be stored/),
    'a.log was read: 3 records.',
  ]);
});

test('a copy is known by its bytes, and not by its name or its size', async () => {
  const files = [
    ['one', 'a'],
    ['two', 'a'],
    ['one', 'b'],
  ].map(([text, name]) => new File([text], name, { lastModified: 0 }));

  expect(await tell(files, async () => ({ kind: 'read', records: 1 }))).toEqual([
    'a was read: 1 record.',
    'a was read: 1 record.',
    'b is the same as a, and was read only once.',
  ]);
});
