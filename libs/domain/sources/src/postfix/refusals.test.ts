import { bounced, readPostfix, sent, submitted, syslog } from '@mailtrail/testing';

const ANN = 'ann@example.com';
const ID = 'A1B2C3D4E5';
const CLIENT = 'app[192.0.2.10]';
const ENVELOPE = `from=<news@shop.example> to=<${ANN}> proto=ESMTP helo=<app>`;
const [opened, named] = submitted(ID);

test.each([
  ['smtpd', `reject: RCPT from ${CLIENT}: 554 5.7.1 <${ANN}>: Relay access denied; ${ENVELOPE}`],
  ['cleanup', `milter-reject: END-OF-MESSAGE from ${CLIENT}: 5.7.1 Spam; ${ENVELOPE}`],
  ['cleanup', `reject: body buy now from ${CLIENT}; ${ENVELOPE}: 5.7.1 No, thanks`],
  ['cleanup', `discard: header X-Spam: yes from ${CLIENT}; ${ENVELOPE}`],
  [
    'cleanup',
    `milter-discard: END-OF-MESSAGE from ${CLIENT}: milter triggers DISCARD action; ${ENVELOPE}`,
  ],
])('a final refusal by %s is a policy rejection, never processed: %s', async (daemon, text) => {
  const { recipients } = await readPostfix([
    opened,
    named,
    syslog(`postfix/${daemon}`, `${ID}: ${text}`),
  ]);

  expect(recipients).toMatchObject([
    {
      address: ANN,
      rejection_reason: 'policy_rejection',
      processed_at: null,
      message: { from: 'news@shop.example' },
    },
  ]);
});

test.each([
  `reject: RCPT from ${CLIENT}: 450 4.7.1 Greylisted; ${ENVELOPE}`,
  `milter-reject: END-OF-MESSAGE from ${CLIENT}: 4.7.1 Try again later; ${ENVELOPE}`,
  `reject_warning: RCPT from ${CLIENT}: 554 5.7.1 Would be refused; ${ENVELOPE}`,
  `milter-hold: END-OF-MESSAGE from ${CLIENT}: milter triggers HOLD action; ${ENVELOPE}`,
])('what is not final is nothing: %s', async (text) => {
  const { recipients, lines } = await readPostfix([
    opened,
    syslog('postfix/smtpd', `${ID}: ${text}`),
  ]);

  expect(recipients).toEqual([]);
  expect(lines.not_understood).toBe(0);
});

test('a recipient refused before the headers came still gets the Message-ID', async () => {
  const refusal = syslog(
    'postfix/smtpd',
    `${ID}: reject: RCPT from ${CLIENT}: 550 5.1.1 Unknown; ${ENVELOPE}`,
  );

  const { recipients } = await readPostfix([opened, refusal, named]);

  expect(recipients[0].message.message_id_header).toBe(`${ID}@shop.example`);
});

test('a refusal of local mail, which is also logged as a bounce, is one rejection', async () => {
  const { recipients } = await readPostfix([
    syslog('postfix/pickup', `${ID}: uid=33 from=<www-data>`),
    syslog(
      'postfix/cleanup',
      `${ID}: reject: body x from local; from=<www-data@mx> to=<${ANN}>: 5.7.1 No`,
    ),
    bounced(ID, ANN, { at: 1, tag: 'postfix/cleanup', relay: 'none', text: 'No' }),
  ]);

  expect(recipients[0].events.map(({ type }) => type)).toEqual([
    'email.accepted',
    'email.rejected',
  ]);
});

describe('a refusal before the queue', () => {
  const log = ['554 5.7.1 Relay access denied', '450 4.7.1 Greylisted'].map((reply, at) =>
    syslog('postfix/smtpd', `NOQUEUE: reject: RCPT from ${CLIENT}: ${reply}; ${ENVELOPE}`, { at }),
  );

  test('is only counted', async () => {
    expect(await readPostfix(log)).toMatchObject({
      recipients: [],
      lines: { refused: 2, ignored: 2 },
    });
  });

  test('is an event on request, if it was final', async () => {
    expect((await readPostfix(log, { includeRefused: true })).outcomes).toEqual([
      `${ANN} rejected`,
    ]);
  });
});

describe('text that others wrote never parses as fields', () => {
  const header = (subject) =>
    syslog(
      'postfix/cleanup',
      `${ID}: info: header Subject: ${subject} from ${CLIENT}; ${ENVELOPE}`,
    );

  test.each([
    'to=<eve@example.com>, relay=none, delay=1, status=bounced (550 User unknown)',
    'Hi from x[192.0.2.1]; from=<a@example.com> to=<eve@example.com> proto=SMTP helo=<x>: 5.7.1 No',
    `${ID}: removed`,
  ])('the subject %s', async (subject) => {
    const { recipients } = await readPostfix([submitted(ID), header(subject), sent(ID, ANN)]);

    expect(recipients).toMatchObject([{ address: ANN, status: 'delivered', message: { subject } }]);
  });

  test('a reply', async () => {
    const text =
      '250 Ok), to=<eve@example.com>, relay=none, dsn=5.1.1, status=bounced (User unknown';

    expect((await readPostfix([sent(ID, ANN, { text })])).outcomes).toEqual([`${ANN} delivered`]);
  });

  test.each(['"a>, relay=x, status=sent (b"@example.com', '__proto__'])(
    'the address %s',
    async (address) => {
      expect((await readPostfix([bounced(ID, address)])).outcomes).toEqual([`${address} bounced`]);
    },
  );

  test('an encoded and folded subject is decoded, and a NUL in it replaced', async () => {
    const encoded = '=?UTF-8?Q?Gr=C3=BC=C3=9Fe_?=? =?UTF-8?B?YQBi?=';

    const { recipients } = await readPostfix([submitted(ID), header(encoded), sent(ID, ANN)]);

    expect(recipients[0].message.subject).toBe('Grüße a\ufffdb');
  });
});

test('each line is used, ignored or not understood, and a bad one costs only itself', async () => {
  const { lines, outcomes } = await readPostfix([
    syslog('dovecot', 'imap-login: Login: user=<ann>'),
    syslog('postfix/smtpd', 'connect from unknown[192.0.2.1]'),
    syslog('postfix/smtp', `${ID}: lost connection with mx while sending RCPT TO`),
    syslog('postfix/smtp', `${ID}: to=<${ANN}>, relay=mx, delay=1, dsn=2.0.0, sta`),
    sent(ID, ANN).replace('Jun 10', 'Jun 31'),
    sent(ID, ANN, { text: 'x'.repeat(70_000) }),
    'rubbish',
    sent(ID, ANN),
  ]);

  expect(lines).toMatchObject({ used: 1, ignored: 3, not_understood: 4 });
  expect(outcomes).toEqual([`${ANN} delivered`]);
});
