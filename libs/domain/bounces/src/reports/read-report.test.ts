import fs from 'node:fs';
import path from 'node:path';
import { InputError } from '@mailtrail/events';
import fc from 'fast-check';
import { classifyReply } from '../replies/classify-reply';
import { MAX_MAIL_BYTES, MAX_NESTING, MAX_PARTS, MAX_RECIPIENTS } from './limits';
import { readReport } from './read-report';

const POSTFIX_NOTICE = fs.readFileSync(path.join(__dirname, '../../fixtures/postfix-notice.eml'));
const DAEMON = 'From: MAILER-DAEMON@mx.example\nTo: news@shop.example';

const read = (mail) => readReport(Buffer.from(mail), classifyReply);

test('a report carries what links it to the original message', async () => {
  const report = await read(`X-Original-To: bounces+k7@shop.example\n${POSTFIX_NOTICE}`);

  expect(report).toEqual({
    kind: 'bounce',
    message_id: '20261221113206.00B9323C3AE@mta1.shop.example',
    date: '2026-12-21T11:32:05.000Z',
    addressed_to: ['bounces+k7@shop.example', 'news@shop.example'],
    reporting_mta: 'mta1.shop.example',
    arrival_date: '2026-12-21T11:32:05.000Z',
    original: {
      message_id: 'ab99254ae901e35c@shop.example',
      from: 'news@shop.example',
      return_path: 'news@shop.example',
      subject: 'Invoice 2026-0004',
      date: '2026-12-21T11:32:05.000Z',
      queue_id: 'E4C6823C3A9',
    },
    recipients: [
      {
        address: 'e-f4x0@uni.example',
        action: 'failed',
        status: '5.7.1',
        smtp_code: '554',
        diagnostic:
          '554 5.7.1 Service unavailable; Client host [192.0.2.7] blocked using zen.spamhaus.org',
        remote_mta: '127.0.0.1',
        verdict: { bounce_class: 51, bounce_type: 'block', rule: 'listed' },
      },
    ],
  });
});

test.each([
  ['CRLF', (text) => text.replaceAll('\n', '\r\n')],
  ['CR alone', (text) => text.replaceAll('\n', '\r')],
  ['a byte-order mark', (text) => `\ufeff${text}`],
  ['UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
  ['an mbox line', (text) => `From MAILER-DAEMON Mon Jan  5 10:00:00 2026\n${text}`],
  ['a wrong boundary', (text) => text.replace('boundary="', 'boundary="x')],
  ['a huge returned body', (text) => text.replace('Hello.', 'Hello.\n'.repeat(1_000_000))],
])('a report with %s reads the same as a clean one', async (_, alter) => {
  expect(await read(alter(POSTFIX_NOTICE.toString()))).toEqual(await read(POSTFIX_NOTICE));
});

test('a report cut off anywhere is read or refused, and never turns hard', async () => {
  for (let length = 0; length < POSTFIX_NOTICE.length; length++) {
    const result = await read(POSTFIX_NOTICE.subarray(0, length)).catch((error) => error);

    if (result instanceof Error) expect(result).toBeInstanceOf(InputError);
    else expect(JSON.stringify(result)).not.toContain('"hard"');
  }
});

test('a report with damaged bytes is read or refused', async () => {
  const damage = fc.array(fc.tuple(fc.nat(POSTFIX_NOTICE.length - 1), fc.nat(255)), {
    size: 'medium',
  });

  await fc.assert(
    fc.asyncProperty(damage, async (changes) => {
      const bytes = Buffer.from(POSTFIX_NOTICE);
      for (const [at, value] of changes) bytes[at] = value;
      await read(bytes).catch((error) => expect(error).toBeInstanceOf(InputError));
    }),
  );
});

// Backtracking would show as this test outlasting the suite's time limit.
test('any long and repetitive mail is read', async () => {
  const pieces = [...' \n.-"<>@a', 'a@b.c ', '550 ', 'to ', '<style', 'Action: x\n'];
  const unit = fc.array(fc.constantFrom(...pieces), { minLength: 1, maxLength: 3 });
  const type = fc.constantFrom('text/plain', 'text/html', 'message/delivery-status');

  await fc.assert(
    fc.asyncProperty(unit, type, async (parts, type) => {
      const body = parts.join('').repeat(MAX_MAIL_BYTES).slice(0, MAX_MAIL_BYTES);
      const mail = `${DAEMON}\nSubject: failure notice\nContent-Type: ${type}\n\n${body}`;
      expect((await read(mail)).kind).toBe('bounce');
    }),
    { numRuns: 25 },
  );
});

test('the recipients of one report are bounded', async () => {
  const list = Array.from({ length: 1500 }, (_, i) => `<u${i}@example.com>: no`).join('\n');

  const { recipients } = await read(`${DAEMON}\n\nDelivery failed.\n\n${list}`);

  expect(recipients).toHaveLength(MAX_RECIPIENTS);
});

const multipart = (boundary) => `Content-Type: multipart/mixed; boundary=${boundary}\n\n`;
const nested = Array.from({ length: MAX_NESTING + 2 }, (_, i) => `${multipart(i)}--${i}\n`);

test.each([
  ['nothing', '', /not a mail/],
  ['a table', 'name,email\nAnn,ann@example.com\n', /not a mail/],
  ['deep nesting', `${DAEMON}\n${nested.join('')}`, /nested more than 20 deep/],
  [
    'many parts',
    `${DAEMON}\n${multipart('b')}${'--b\n\n'.repeat(MAX_PARTS + 1)}`,
    /200 MIME parts/,
  ],
  ['endless headers', 'Received: by mx.example\n'.repeat(20_000), /headers are larger/],
])('%s is refused with the cause', async (_, mail, cause) => {
  await expect(read(mail)).rejects.toThrow(cause);
});
