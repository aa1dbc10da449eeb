import { layoutOf } from '@mailtrail/events';
import { NOON, readBatches, readLog } from '@mailtrail/testing';
import { toRecords } from '../input/to-records';
import { CsvRows } from './csv-rows';

const HEADER = 'type,timeLogged,timeQueued,rcpt,dsnStatus,dsnDiag,bounceCat,envId';
const at = (seconds) => NOON / 1000 + seconds;
const read = (lines, options) => readLog(toRecords(lines), { format: 'powermta', ...options });
const lastEvent = ({ recipients }, index = 0) => recipients[index].events.at(-1);
const delivered = (name, more = '') => `d,${at(5)},${at(0)},${name}@example.com,2.0.0,${more},,e1`;

test('a delivery fills every searchable field that the operator logs, in any order of columns', async () => {
  const cells = {
    type: 'd',
    rcpt: 'ann@example.com',
    orcpt: 'rfc822;team@example.com',
    timeQueued: '2026-06-10 14:00:00+0200',
    timeLogged: '2026-06-10 14:00:05+0200',
    orig: 'news@shop.example',
    dsnAction: 'relayed',
    dsnStatus: '2.0.0 (success)',
    dsnDiag: '"smtp;250 Taken, ""thanks"""',
    dsnMta: 'mx.example.com (198.51.100.7)',
    dlvSourceIp: '192.0.2.25',
    dlvSize: '2048',
    vmta: 'ip25',
    vmtaPool: 'warm',
    jobId: 'spring',
    envId: 'e1',
    'header_Message-Id': '<1@shop.example>',
    header_Subject: 'Hello',
    header_From: 'Shop <hello@shop.example>',
    'header_X-Order': '7',
  };
  const log = await read([Object.keys(cells).join(), Object.values(cells).join()]);

  expect(log.recipients).toMatchObject([
    {
      original_address: 'team@example.com',
      accepted_at: '2026-06-10T12:00:00.000Z',
      delivered_at: '2026-06-10T12:00:05.000Z',
      message: {
        from: 'news@shop.example',
        message_id_header: '1@shop.example',
        subject: 'Hello',
        size_bytes: 2048,
        metadata: { 'X-Order': '7' },
        labels: {
          header_from: 'hello@shop.example',
          campaign_id: 'spring',
          transmission_id: 'e1',
          ip_pool: 'warm',
        },
      },
    },
  ]);
  expect(lastEvent(log).detail).toEqual({
    response: '250 Taken, "thanks"',
    enhanced_status: '2.0.0',
    remote_host: 'mx.example.com',
    remote_ip: '198.51.100.7',
    sending_ip: '192.0.2.25',
  });
});

test.each([
  ['with the time of queueing', at(0)],
  ['without it', ''],
])('the records of one message make one timeline, %s', async (_, queued) => {
  const log = await read([
    HEADER,
    `r,${at(1)},,ann@example.com,,,,e1`,
    `r,${at(1)},,bo@example.com,,,,e1`,
    `t,${at(2)},${queued},ann@example.com,4.7.0,smtp;451 Greylisted,,e1`,
    `d,${at(3)},${queued},bo@example.com,2.0.0,,,e1`,
    `d,${at(600)},${queued},ann@example.com,2.0.0,,,e1`,
    `rb,${at(700)},,ann@example.com,5.1.1,smtp;550 No such user,bad-mailbox,e1`,
    `f,${at(800)},,bo@example.com,,,,`,
    `tq,${at(900)},,,4.4.1,,,`,
  ]);

  expect(log.messageCount).toBe(1);
  expect(log.recipients.map(({ events }) => events.slice(2).map(({ type }) => type))).toEqual([
    ['email.deferred', 'email.delivered', 'email.out_of_band_bounce'],
    ['email.delivered', 'email.complained'],
  ]);
});

test.each([true, false])(
  'an envelope id that is used again is another message (queue times: %s)',
  async (has) => {
    const rows = [0, 3600].map((s) => `d,${at(s + 5)},${has ? at(s) : ''},ann@example.com,,,,e1`);

    expect((await read([HEADER, ...rows])).messageCount).toBe(2);
  },
);

test('a file with no time at all is the same whenever it is sent', async () => {
  const lines = toRecords(['type,rcpt', 'd,ann@example.com']);
  const again = { format: 'powermta', lines, timezone: 'UTC', reference: NOON + 60_000 };
  const log = await readBatches([lines, again], { format: 'powermta', reference: NOON });

  expect(log.recipients).toMatchObject([{ delivered_at: '2026-06-10T12:00:00.000Z' }]);
});

test.each([
  ['5.0.0,smtp;550 Mailbox full,bad-mailbox', 22],
  ['5.1.2 (bad destination system: no such domain),,bad-domain', 10],
  ['5.0.0,smtp;550 Nope,spam-related', 52],
  ['4.0.0,smtp;450 Nope,bad-mailbox', 20],
  ['4.4.7 (delivery time expired),smtp;450 No such user,message-expired', 20],
  ['4.4.7 (delivery time expired),,message-expired', 24],
])("the words outrank PowerMTA's category: %s is class %i", async (cells, bounce_class) => {
  const log = await read([HEADER, `b,${at(5)},${at(0)},ann@example.com,${cells},`]);

  expect(lastEvent(log)).toMatchObject({ type: 'email.bounced', detail: { bounce_class } });
});

test('a time that could be read in two ways is not guessed at', async () => {
  const log = await read([HEADER, 'd,06/10/2026 12:00,,ann@example.com,,,,']);

  expect(log).toMatchObject({ outcomes: [], lines: { not_understood: 1 } });
});

describe('rows', () => {
  const recipientsIn = (records) =>
    records.map((line) => (line.startsWith('{') ? JSON.parse(line).rcpt : '?'));

  test('a reply that spans lines never makes a row, wherever the input is cut', () => {
    const lines = [
      HEADER,
      ...delivered('ann', `"250 Fine\n${delivered('eve')}\nbye"`).split('\n'),
      delivered('bo'),
    ];
    for (let cut = 0; cut <= lines.length; cut++) {
      const rows = new CsvRows();
      const records = [
        ...rows.convert(lines.slice(0, cut), false),
        ...rows.convert(lines.slice(cut), true),
      ];
      expect(recipientsIn(records)).toEqual(['ann@example.com', 'bo@example.com']);
    }
  });

  test.each(['d,1,2,x@example.com,2.0.0,"smtp;250 cut o', 'd,1,2', `${delivered('x')},extra`])(
    'the damaged row %s costs only itself',
    (damaged) => {
      const lines = [HEADER, delivered('ann'), damaged, delivered('bo', '"a, b"'), delivered('cy')];

      expect(recipientsIn(toRecords(lines))).toEqual([
        'ann@example.com',
        '?',
        'bo@example.com',
        'cy@example.com',
      ]);
    },
  );

  test('files joined end to end are each read by their own header', () => {
    const lines = [HEADER, delivered('ann'), '"rcpt";"type"', 'bo@example.com;b'];

    expect(recipientsIn(toRecords(lines))).toEqual(['ann@example.com', 'bo@example.com']);
  });

  test('column names may be written as words', () => {
    expect(layoutOf('Type,Time Logged,Header Message Id').columns).toEqual([
      'Type',
      'TimeLogged',
      'header_Message-Id',
    ]);
  });

  test('a row with no header is read by the columns given, and otherwise not at all', () => {
    expect(recipientsIn(toRecords([delivered('ann')], layoutOf(HEADER)))).toEqual([
      'ann@example.com',
    ]);
    expect(recipientsIn(toRecords([delivered('ann')]))).toEqual(['?']);
  });
});
