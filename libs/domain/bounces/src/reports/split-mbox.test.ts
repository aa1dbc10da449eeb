import fc from 'fast-check';
import { MAX_MAIL_BYTES } from './limits';
import { looksLikeMail, looksLikeMbox } from './sniff';
import { splitMbox } from './split-mbox';

const SEPARATOR = 'From MAILER-DAEMON Mon Jan  5 10:00:00 2026\n';
const FIRST = 'Subject: one\n\nFrom here on, prose.\n\n';
const SECOND = 'Subject: two\n\nThe end';

async function mailsOf(chunks) {
  const mails = [];
  for await (const mail of splitMbox(chunks)) mails.push(Buffer.from(mail).toString());
  return mails;
}

test('an mbox gives the same mails wherever its chunks are cut', async () => {
  const bytes = Buffer.from(`\ufeff${SEPARATOR}${FIRST}${SEPARATOR}${SECOND}`);

  await fc.assert(
    fc.asyncProperty(fc.array(fc.nat(bytes.length)), async (cuts) => {
      const ends = [...cuts.sort((a, b) => a - b), bytes.length];
      const chunks = ends.map((end, i) => bytes.subarray(ends[i - 1] ?? 0, end));
      expect(await mailsOf(chunks)).toEqual([FIRST, SECOND]);
    }),
  );
});

test('an escaped "From " line is restored, and starts no mail', async () => {
  const mails = await mailsOf([Buffer.from(`${SEPARATOR}${FIRST}>${SEPARATOR}`)]);

  expect(mails).toEqual([FIRST + SEPARATOR]);
});

test('a single mail is not split at a "From " line in its body', async () => {
  const mail = FIRST + SEPARATOR + SECOND;

  expect(await mailsOf([Buffer.from(mail)])).toEqual([mail]);
});

test('an endless line is cut, and the next mail is whole', async () => {
  const filler = Array(50).fill(Buffer.alloc(MAX_MAIL_BYTES, 'x'));

  const [long, next] = await mailsOf([
    Buffer.from(SEPARATOR + FIRST),
    ...filler,
    Buffer.from(`\n${SEPARATOR}${SECOND}`),
  ]);

  expect([long.length, next]).toEqual([MAX_MAIL_BYTES, SECOND]);
});

test('an mbox with bare carriage returns is refused with the cause', async () => {
  const bytes = Buffer.from((SEPARATOR + FIRST).replaceAll('\n', '\r'));

  await expect(mailsOf([bytes])).rejects.toThrow(/carriage return/);
});

test.each([
  [FIRST, true, false],
  [SEPARATOR + FIRST, true, true],
  ['Jan  5 10:00:00 mx postfix/qmgr[1]: 4F1A2B: from=<a@example.com>\n', false, false],
  ['2026-01-05T10:00:00Z mx postfix/qmgr[1]: 4F1A2B: removed\n', false, false],
  ['From the minutes of the meeting\n', false, false],
  ['{"from": "a@example.com"}', false, false],
  ['', false, false],
])('%j looks like mail: %s, and like an mbox: %s', (text, isMail, isMbox) => {
  const bytes = Buffer.from(text);

  expect([looksLikeMail(bytes), looksLikeMbox(bytes)]).toEqual([isMail, isMbox]);
});
