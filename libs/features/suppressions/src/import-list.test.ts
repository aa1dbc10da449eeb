import fs from 'node:fs';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import { EXAMPLE_LOG } from '@mailtrail/testing';
import fc from 'fast-check';
import { targetFault } from './target';
import { exportCsv } from './csv/export-csv';
import { importList } from './import-list';

/** Imports a file in chunks of some size, and keeps the entries in `stored`. */
async function read(file, { reason, column, size = 65_536, stored = [] } = {}) {
  const bytes = Buffer.from(file);
  const chunks = [];
  for (let at = 0; at < bytes.length; at += size) chunks.push(bytes.subarray(at, at + size));
  const store = { keep: async (entries) => (stored.push(...entries), []) };
  const report = await importList(Readable.from(chunks), { reason, column, store });
  const lines = stored.map((e) => [e.email, e.reason, e.applies_to].filter(Boolean).join(' '));
  return { ...report, stored, lines };
}

describe("another provider's export is read by its header", () => {
  const at = '2026-03-01 09:00:00';
  test.each([
    [
      'sendgrid_bounces',
      'status,reason,email,created',
      '5.1.1,"550 5.1.1 No such user, sorry",@,1772355600',
      'hard_bounce',
    ],
    ['sendgrid_invalid', 'reason,email,created', 'Known bad domain,@,1772355600', 'hard_bounce'],
    ['sendgrid_spam_reports', 'ip,email,created', '192.0.2.1,@,1772355600', 'complaint'],
    ['sendgrid_unsubscribes', 'email,created', '@,1772355600', 'unsubscribe'],
    ['mailgun_bounces', 'address,code,error,created_at', `@,550,,${at}`, 'hard_bounce'],
    ['mailgun_unsubscribes', 'address,tags,created_at', `@,*,${at}`, 'unsubscribe'],
    ['mailgun_complaints', 'address,created_at', `@,${at}`, 'complaint'],
    [
      'postmark',
      'EmailAddress,SuppressionReason,Origin,CreatedAt',
      `@,SpamComplaint,Recipient,${at}`,
      'complaint',
    ],
    [
      'postmark',
      'Email Address,Suppression Reason,Origin',
      '@,ManualSuppression,Customer',
      'manual',
    ],
    [
      'postmark',
      'Email Address,Suppression Reason,Origin',
      '@,ManualSuppression,Recipient',
      'unsubscribe',
    ],
    [
      'sparkpost',
      'recipient,type,source,description',
      '@,non_transactional,Bounce Rule,x',
      'hard_bounce',
    ],
    ['sparkpost', 'recipient,type,source', '@,non_transactional,List Unsubscribe', 'unsubscribe'],
    [
      'sparkpost',
      'recipient,type,source',
      '@,non_transactional,Manually Added',
      'manual non_transactional',
    ],
    ['sparkpost', 'recipient,type,description', '@,transactional,asked by phone', 'manual'],
    [
      'sparkpost',
      'recipient,transactional,non_transactional',
      '@,false,true',
      'manual non_transactional',
    ],
    ['amazon_ses', 'EmailAddress,Reason,LastUpdateTime', `@,BOUNCE,${at}`, 'hard_bounce'],
    ['list', '', '@,COMPLAINT', 'complaint'],
    [
      'mailchimp_unsubscribed',
      'Email Address,Address,MEMBER_RATING,UNSUB_TIME',
      `@,1 High St,2,${at}`,
      'unsubscribe',
    ],
    ['mailchimp_cleaned', 'Email Address,MEMBER_RATING,CLEAN_TIME', `@,1,${at}`, 'hard_bounce'],
    ['sendgrid_unsubscribes', 'email,created,notes', '@,1772355600,called', 'unsubscribe'],
    ['sendgrid_invalid', 'email,reason,created', `@,Opted out,${at}`, 'unsubscribe'],
    ['table', 'Email,Address,Created at', `@,1 High St,${at}`, 'manual'],
    ['table', 'Name,E-mail,Status', 'Ann,@,Unsubscribed', 'unsubscribe'],
    ['table', 'Name,Email,Created', 'Ann,@,1772355600', 'manual'],
    ['table', 'Email,Created,IP,Plan', `@,${at},192.0.2.1,free`, 'manual'],
    ['table', 'Name,Email,Created,Reason', `Ann,@,${at},Moved away`, 'manual'],
    ['table', 'Name,Email,Created,Reason,Status', `Ann,@,${at},Moved away,`, 'manual'],
    ['table', 'Name,Address,Created at', `Ann,@,${at}`, 'manual'],
    ['table', 'Name,Address,Tags', 'Ann,@,vip', 'manual'],
    [
      'sendgrid_bounces',
      'email,created,reason,status,user',
      '@,1,No such user,5.1.1,x',
      'hard_bounce',
    ],
    ['table', 'Name,Work Email,Address', 'Ann,@,1 High St', 'manual'],
    ['table', 'Name,Work Email,Address,Created at', `Ann,@,1 High St,${at}`, 'manual'],
    ['table', 'Person,Contact,Reason', 'Ann Lee,@,spam', 'complaint'],
    ['table', 'Kunde,Postfach,Grund', 'Ann,@,BOUNCE', 'hard_bounce'],
    ['table', 'Work Email', '@', 'manual'],
  ])('%s: %s / %s', async (format, header, row, expected) => {
    const result = await read(`${header}\n${row.replace('@', 'ann@example.com')}\n`);

    expect(result).toMatchObject({ format, refused: 0, lines: [`ann@example.com ${expected}`] });
  });
});

test('an address that only blocked the sender or was full is left out, unless asked for', async () => {
  const file = `status,reason,email,created
5.7.1,550 5.7.1 Your IP is listed by Spamhaus,ann@example.com,1
5.2.2,552 5.2.2 Mailbox full,bob@example.com,1
5.2.2,,cy@example.com,1`;

  expect(await read(file)).toMatchObject({ accepted: 0, refused: 3 });
  expect(await read(file, { reason: 'manual' })).toMatchObject({ reasons: { manual: 3 } });
});

test("a row's own reason outranks the one asked for, which outranks the header", async () => {
  const own = 'email,reason\nann@example.com,spam\nbob@example.com,\ncy@example.com,by phone';
  const options = { reason: 'unsubscribe' };

  expect((await read(own, options)).stored.map(({ reason }) => reason)).toEqual([
    'complaint',
    'unsubscribe',
    'unsubscribe',
  ]);
  expect((await read('address,created_at\nann@example.com,', options)).lines).toEqual([
    'ann@example.com unsubscribe',
  ]);
});

test('a reason in free text is counted, and refuses no row', async () => {
  const file = 'Email,Reason\nann@example.com,Blocked by legal\nbob@example.com,spam';

  expect(await read(file)).toMatchObject({
    lines: ['ann@example.com manual', 'bob@example.com complaint'],
    unknown_reasons: 1,
  });
});

test.each([
  ['Email,Status', 'customer'],
  ['Email,Status,Bounce type', 'bounced,block'],
])('a status that is not understood is not guessed: %s / %s', async (header, cells) => {
  const { refusals } = await read(`${header}\nann@example.com,${cells}`);

  expect(refusals).toMatchObject([{ message: expect.stringMatching(/not a known reason[^?=]*$/) }]);
});

describe('of several columns with addresses', () => {
  const rows = 'Ann,ann@example.com,boss@example.com';
  const file = `Name,Work Email,Manager\n${rows}`;

  test('none is guessed, and all are offered', async () => {
    expect(await read(file)).toMatchObject({
      accepted: 0,
      column: null,
      refusals: [{ row: 2, message: expect.stringContaining('choose the column') }],
      columns: [
        { number: 1, title: 'Name', example: 'Ann', has_addresses: false },
        { number: 2, title: 'Work Email', example: 'ann@example.com', has_addresses: true },
        { number: 3, has_addresses: true },
      ],
    });
    expect((await read('Email,Manager\n,boss@example.com')).lines).toEqual([]);
  });

  test.each([
    [file, 'work email'],
    [file, '2'],
    [rows, '2'],
    [`Name,Other,Email\n${rows}`, 'Other'],
  ])('the chosen one is read (%#)', async (content, column) => {
    expect(await read(content, { column })).toMatchObject({
      lines: ['ann@example.com manual'],
      column: 2,
      refused: 0,
    });
  });

  test('a choice that names none is refused, with those that there are', async () => {
    await expect(read(file, { column: '4' })).rejects.toThrow(/are Name, Work Email, Manager/);
  });
});

const LOG = fs.readFileSync(EXAMPLE_LOG, 'utf8');
test.each([
  ["a server's log", LOG],
  ["a server's log", gzipSync(LOG.replace(/^/gm, 'mail | '))],
  ["a server's log", LOG.split('\n').find((line) => line.includes(' to=<'))],
  ["a server's log", '2026-06-10 10:00:00 1uOvXk-000Abc-2F <= ann@example.com U=ann P=local S=9'],
  ['a mail message', 'From: a@example.com\nTo: b@example.com,\n c@example.com\nSubject: Hi\n\nHi'],
  ['a log of what happened', 'email,event\nann@example.com,bounce\nbob@example.com,delivered'],
  ["PowerMTA's log", 'type,timeLogged,orig,rcpt\nd,2026-06-10,,ann@example.com'],
  ['a JPEG image', Buffer.from('ffd8ffe000104a464946', 'hex')],
  ['a binary file', Buffer.from(Array.from({ length: 999 }, (_, at) => (at * 7) % 256))],
  ['a web page', '<!DOCTYPE html>\n<p>\nann@example.com\n</p>'],
  ['text with an address in only 1 of', `${'Some words.\n'.repeat(12)}ann@example.com`],
])('%s is refused whole, and named (%#)', async (kind, file) => {
  const stored = [];

  await expect(read(file, { stored })).rejects.toThrow(kind);
  expect(stored).toEqual([]);
});

describe('a file as people save it reads the same as a clean one', () => {
  const clean = 'name,email,reason\n"Lee, Ann",ann@example.com,complaint\n,jörg@example.com,\n';
  const utf16 = Buffer.from(`\ufeff${clean}`, 'utf16le');
  test.each([
    ['a byte-order mark', `\ufeff${clean.replace('name', '"name"')}`],
    ['UTF-16', utf16],
    ['big-endian UTF-16, gzipped', gzipSync(Buffer.from(utf16).swap16())],
    ['CRLF', clean.replaceAll('\n', '\r\n')],
    ['CR', clean.replaceAll('\n', '\r')],
    ['no last line break', clean.trimEnd()],
    ['semicolons', clean.replace(/,(?! )/g, ';')],
    ['tabs', clean.replace(/,(?! )/g, '\t')],
    ["Excel's sep= line", `sep=;\n${clean.replace(/,(?! )/g, ';')}`],
    ['a title and empty rows', `Suppressions, email\n,,\n\n${clean},,\n\n---\n`],
    ['padded cells', clean.replace(/,(?! )/g, ' ,\u00a0').replace('ann@example.com', '"$&"')],
    ['a repeated header', clean.replace('\n,', '\nname,email,reason\n,')],
    ['display names', clean.replace('ann@example.com', 'Ann Lee <mailto:$&>')],
  ])('%s', async (_, file) => {
    const lines = ['ann@example.com complaint', 'jörg@example.com manual'];

    expect(await read(file)).toMatchObject({ lines, refused: 0 });
    expect(await read(file, { size: 1 })).toMatchObject({ lines, refused: 0 });
  });
});

test.each(['\n', ', ', '; '])('a plain list parted by %j loses no address', async (separator) => {
  const emails = ['ann@example.com', "o'neil@example.com", '@example.net'];

  expect((await read(emails.join(separator))).lines).toEqual(emails.map((e) => `${e} manual`));
});

test('each refused row is reported with its number and cause, and stops no other', async () => {
  const rows = [
    ['nobody,manual,,', /expected an address/],
    ['ann@example..com,manual,,', /not a domain/],
    ['ann lee@example.com,manual,,', /before the @/],
    ['a\0@example.com,manual,,', /before the @/],
    ['*@example.com,manual,,', /whole domain/],
    ['j\xf6rg@example.com,manual,,', /UTF-8/],
    ['@example.com,complaint,,', /only a manual/],
    ['ann@example.com,subscribed,,', /no reason to suppress/],
    ['ann@example.com,"452 4.2.2\nMailbox full",,', /not a known reason.*choose a reason/],
    ['ann@example.com,manual,some,', /applies_to/],
    ['ann@example.com,manual,,01/02/2099', /expires_at: expected/],
    ['ann@example.com,manual,,2099-02-30', /expires_at: expected/],
    ['ann@example.com,manual,,2001-01-01', /has passed/],
  ];
  const file = [
    'email,reason,applies_to,expires_at',
    '',
    ...rows.map(([row]) => row),
    'bob@example.com,,,2099-01-02 04:04 +0100',
  ];

  const { refusals, stored } = await read(Buffer.from(file.join('\r\n'), 'latin1'));

  expect(refusals).toMatchObject(
    rows.map(([, cause], index) => ({ row: index + 3, message: expect.stringMatching(cause) })),
  );
  expect(stored).toEqual([
    { email: 'bob@example.com', reason: 'manual', expires_at: '2099-01-02T03:04:00.000Z' },
  ]);
});

test.each([
  ['above the header', 'ann@example.com\nemail\n'],
  ['beyond the last column', 'email\nbob@example.com,ann@example.com'],
  ['several addresses', 'Kunde,Absender,Tag\nann@example.com,shop@example.org,1'],
])('an address is never dropped in silence: %s', async (cause, file) => {
  expect((await read(file)).refusals).toContainEqual(
    expect.objectContaining({
      email: expect.stringContaining('ann@'),
      message: expect.stringContaining(cause),
    }),
  );
});

test.each([
  ['', /empty/],
  ['{"emails": ["ann@example.com"]}', /its fields are not/],
  ['PK\x03\x04 a workbook', /save it as CSV/],
  ['Email Address,MEMBER_RATING,OPTIN_TIME\nann@example.com,2,', /list of subscribers/],
  ['address,domain\nann@example.com,', /allowlist/],
])('what is no suppression list is refused whole: %j', async (file, cause) => {
  const stored = [];

  await expect(read(file, { stored })).rejects.toThrow(cause);
  expect(stored).toEqual([]);
});

test.each([
  ['"bob@example.com\ncy@example.com', /row 3 has a quote that is never closed/],
  ['x'.repeat(1_100_000), /row 3 is over 1 MB/],
])('a file that breaks off keeps the rows before, and names the row (%#)', async (rest, cause) => {
  const stored = [];

  await expect(read(`email\nann@example.com\n${rest}`, { stored })).rejects.toThrow(cause);
  expect(stored).toMatchObject([{ email: 'ann@example.com' }]);
});

test('gzip that is cut short never adds half an address', async () => {
  const emails = Array.from({ length: 20_000 }, (_, index) => `user${index}@example.com`);
  const stored = [];

  await expect(
    read(gzipSync(emails.join('\n')).subarray(0, -999), { stored, size: 4096 }),
  ).rejects.toThrow(/cut short/);
  expect(stored.length).toBeGreaterThan(0);
  expect(stored.map(({ email }) => email)).toEqual(emails.slice(0, stored.length));
});

test('any address comes back from an export as it was, and starts no formula', async () => {
  const email = fc
    .tuple(
      fc.string({ unit: fc.constantFrom(...`a=+-'|!＝ö`), maxLength: 4 }),
      fc.constantFrom('', ';=1', ', <x>'),
    )
    .map(([start, quoted]) =>
      quoted ? `"${start}${quoted}"@example.com` : `${start}@example.com`,
    );
  await fc.assert(
    fc.asyncProperty(fc.array(email, { minLength: 1 }), async (emails) => {
      const records = emails.map((email) => ({
        email,
        reason: 'manual',
        applies_to: 'all',
        expires_at: null,
      }));

      const stored = records.map((record) => ({ ...record, scope: { type: 'workspace' } }));

      const file = await buffer(exportCsv(Readable.from([stored])));

      expect(emails.map(targetFault).filter(Boolean)).toEqual([]);
      expect(file.toString()).not.toMatch(/^"?[=+\-@＝]/m);
      expect((await read(file)).stored).toEqual(records);
    }),
  );
});

describe("a provider's API JSON", () => {
  const [ANN, BO] = ['ann@example.com', 'bo@example.com'];
  const created = 1_772_355_600;
  const ofSes = (EmailAddress, Reason = 'BOUNCE') => ({
    EmailAddress,
    Reason,
    LastUpdateTime: '2026-03-01T09:00:00+00:00',
  });
  const page = (records, indent) =>
    JSON.stringify({ SuppressedDestinationSummaries: records, NextToken: 'abc' }, null, indent);

  test.each([
    ['one page', page([ofSes(ANN), ofSes(BO, 'COMPLAINT')], 4)],
    ['pages end to end', page([ofSes(ANN)]) + page([ofSes(BO, 'COMPLAINT')])],
    ['UTF-16', Buffer.from(`\ufeff${page([ofSes(ANN), ofSes(BO, 'COMPLAINT')], 4)}`, 'utf16le')],
  ])("is read as SES's from %s", async (_, file) => {
    expect(await read(file, { size: 7 })).toMatchObject({
      format: 'amazon_ses',
      refused: 0,
      lines: [`${ANN} hard_bounce`, `${BO} complaint`],
    });
  });

  test.each([[undefined], [4]])(
    "is read whole from AWS's command line, indented by %s",
    async (indent) => {
      const records = Array.from({ length: 1100 }, (_, i) => ({
        ...ofSes(`u${i}@example.com`),
        padding: 'x'.repeat(16_000),
      }));

      expect(await read(page(records, indent))).toMatchObject({ accepted: 1100, refused: 0 });
    },
  );

  test.each([
    [
      'sendgrid_bounces',
      { created, reason: '550 5.1.1 No such user', status: '5.1.1' },
      'hard_bounce',
    ],
    ['sendgrid_bounces', { created, reason: 'Nein', status: '5.1.1' }, 'hard_bounce'],
    [
      'sendgrid_invalid',
      { created, reason: 'Mail domain mentioned in email address is unknown' },
      'hard_bounce',
    ],
    ['sendgrid_spam_reports', { created, ip: null }, 'complaint'],
    ['sendgrid_unsubscribes', { created }, 'unsubscribe'],
    [
      'sendgrid_unsubscribes',
      { group_id: 1, group_name: 'News', created_at: created },
      'unsubscribe',
    ],
  ])('is read as %s from %j', async (format, fields, reason) => {
    expect(await read(JSON.stringify([{ email: ANN, ...fields }]))).toMatchObject({
      format,
      lines: [`${ANN} ${reason}`],
    });
  });

  test("of SendGrid's blocks suppresses nobody, unless a reason is given", async () => {
    const file = JSON.stringify([
      { created, email: ANN, reason: '550 Your IP is on a blocklist', status: '5.7.1' },
      { created, email: BO, reason: 'Nein', status: '' },
    ]);

    expect(await read(file)).toMatchObject({ accepted: 0, refused: 2 });
    expect((await read(file, { reason: 'manual' })).lines).toEqual([
      `${ANN} manual`,
      `${BO} manual`,
    ]);
  });

  test('loses only its damaged records, and may be empty', async () => {
    const lines = [{ email: ANN, created }, '{"email":"cut', { id: 1 }, { email: BO, created }].map(
      (each) => (typeof each === 'string' ? each : JSON.stringify(each)),
    );

    expect(await read(lines.join('\n'))).toMatchObject({
      accepted: 2,
      refusals: [{ row: 2 }, { row: 3 }],
    });
    expect(await read('[]')).toMatchObject({ accepted: 0, refused: 0 });
  });

  test.each([
    [[{ email: ANN, event: 'delivered', timestamp: created }]],
    [[{ id: 'cus_1', email: ANN, created, name: 'Ann' }]],
    [[{ email: ANN, created, ip: '192.0.2.1', plan: 'free' }]],
    [{ errors: [{ message: 'access forbidden' }] }],
  ])('is refused whole if it is %j', async (content) => {
    await expect(read(JSON.stringify(content))).rejects.toThrow(
      /not those of a provider's suppression list/,
    );
  });
});
