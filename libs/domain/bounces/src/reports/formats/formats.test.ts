import { classifyReply } from '../../replies/classify-reply';
import { readReport } from '../read-report';

const DAEMON = 'From: Mail Delivery System <MAILER-DAEMON@mx.example>\nTo: news@shop.example';
const ORIGINAL = `Received: by mta.shop.example
Message-ID: <m1@shop.example>
From: Shop <news@shop.example>
To: ann@example.com
Subject: =?utf-8?q?Gr=C3=BC=C3=9Fe?=

Your mailbox is full of spam? Write to help@shop.example.
`;

const read = (mail) => readReport(Buffer.from(mail), classifyReply);
const multipart = (header, ...parts) =>
  `${header}\nContent-Type: multipart/report; boundary=b\n\n` +
  `${parts.map(([type, body]) => `--b\nContent-Type: ${type}\n\n${body}\n`).join('')}--b--\n`;

/** The kind, then each recipient as "address action class". */
async function outcomeOf(mail) {
  const { kind, recipients } = await read(mail);
  const describe = ({ address, action, verdict }) =>
    `${address} ${action} ${verdict?.bounce_class ?? ''}`.trim();
  return [kind, ...recipients.map(describe)];
}

describe('delivery status reports', () => {
  const group = (address, action, status, diagnostic = '') =>
    `Final-Recipient: rfc822; ${address}\nAction: ${action}\nStatus: ${status}\nDiagnostic-Code: smtp; ${diagnostic}\n`;
  const report = (groups, prose = 'A report.') =>
    multipart(
      DAEMON,
      ['text/plain', prose],
      ['message/delivery-status', `Reporting-MTA: dns; mx.example\n\n${groups}`],
      ['message/rfc822', ORIGINAL],
    );

  test.each([
    ['blank lines', '\n'],
    ['nothing', ''],
  ])('each recipient has its own outcome, with %s between them', async (_, separator) => {
    const groups = [
      group('ann@example.com', 'failed', '5.1.1', '550 No such user'),
      group('bo@example.com', 'delayed', '5.1.1', '550 No such user'),
      group('cy@example.com', 'relayed', '2.0.0'),
    ];

    expect(await outcomeOf(report(groups.join(separator)))).toEqual([
      'bounce',
      'ann@example.com failed 10',
      'bo@example.com delayed 20',
      'cy@example.com delivered',
    ]);
  });

  test('a success notice is no bounce', async () => {
    expect(await outcomeOf(report(group('ann@example.com', 'delivered', '2.0.0')))).toEqual([
      'delivered',
      'ann@example.com delivered',
    ]);
  });

  test('the prose supplies the stage that the diagnostic lacks', async () => {
    const mail = report(
      group('ann@example.com', 'failed', '5.1.1', '550 5.1.1 No such user'),
      '<ann@example.com>: host mx said: 550 5.1.1 No such user (in\n    reply to MAIL FROM command)',
    );

    expect(await outcomeOf(mail)).toEqual(['bounce', 'ann@example.com failed 50']);
  });

  test("the reporting server's guess does not make a reply hard", async () => {
    const mail = report(
      group('ann@example.com', 'failed', '5.1.1', '550 Not today'),
      '<<< 550 Not today\n550 5.1.1 <ann@example.com>... User unknown',
    );

    expect(await outcomeOf(mail)).toEqual(['bounce', 'ann@example.com failed 1']);
  });

  test('an alias is kept beside its target, and stands in for a program', async () => {
    const alias = 'Original-Recipient: rfc822; sales@example.com\n';
    const groups = ['ann@example.com', '|/usr/bin/filter'].map(
      (target) => alias + group(target, 'failed', '5.0.0'),
    );

    expect((await read(report(groups.join('\n')))).recipients).toMatchObject([
      { address: 'ann@example.com', original_address: 'sales@example.com' },
      { address: 'sales@example.com', original_address: undefined },
    ]);
  });

  test('an internationalised report gives the address in Unicode', async () => {
    const mail = multipart(
      DAEMON,
      [
        'message/global-delivery-status',
        'Final-Recipient: utf-8; j\\x{F6}rg@bücher.example\nAction: failed\nStatus: 5.1.1',
      ],
      ['message/global-headers', ORIGINAL],
    );

    expect(await read(mail)).toMatchObject({
      recipients: [{ address: 'jörg@bücher.example' }],
      original: { message_id: 'm1@shop.example', subject: 'Grüße' },
    });
  });

  test('a report inside the returned message is not taken for this one', async () => {
    const inner = report(group('ann@example.com', 'failed', '5.1.1')).replaceAll('--b', '--c');
    const mail = multipart(
      DAEMON,
      ['text/plain', 'Delivery failed.\n\n<news@mail.example>: mailbox full'],
      ['message/rfc822', inner.replace('boundary=b', 'boundary=c')],
    );

    expect(await outcomeOf(mail)).toEqual(['bounce', 'news@mail.example failed 22']);
  });

  test('a report passed on under a covering note is read', async () => {
    const inner = report(group('ann@example.com', 'failed', '5.2.2'));
    const mail = `${DAEMON}\n\nA message could not be delivered.\n\nReturn-Path: <>\n${inner}`;

    expect(await outcomeOf(mail)).toEqual(['bounce', 'ann@example.com failed 22']);
  });
});

describe('prose notices', () => {
  const notice = (text, header = DAEMON) => `${header}\nSubject: failure notice\n\n${text}`;

  test.each([
    [
      'Exim',
      `These addresses failed:\n\n  ann@example.com\n    host mx.example.com [192.0.2.1]\n    550 No such user\n  bo@example.com\n    mailbox is full\n\n------ This is a copy of the message. ------\n\n`,
    ],
    [
      'qmail',
      `I could not deliver to these.\n\n<ann@example.com>:\nSorry, no mailbox here by that name. (#5.1.1)\n\n<bo@example.com>:\nuser is over quota\n\n--- Below this line is a copy of the message.\n\n`,
    ],
    [
      'Exchange',
      `Your message\n  To: cy@example.com\n  Subject: Spam offer\ndid not reach:\n\nann@example.com on Monday\n  The recipient name is not recognized\nbo@example.com on Monday\n  The mailbox is full\n\nOriginal message headers:\n\n`,
    ],
    [
      'Sendmail',
      `While talking to mx.example.com:\n>>> RCPT To:<ann@example.com>\n<<< 550 No such user\n550 <ann@example.com>... User unknown\n>>> DATA\n<<< 552 Over quota\n554 <bo@example.com>... Service unavailable\n\n   ----- Unsent message follows -----\n`,
    ],
  ])("one recipient's cause never touches another's, as %s lays them out", async (_, text) => {
    const mail = notice(text + ORIGINAL);

    expect(await outcomeOf(mail)).toEqual([
      'bounce',
      'ann@example.com failed 10',
      'bo@example.com failed 22',
    ]);
    expect((await read(mail)).original.message_id).toBe('m1@shop.example');
  });

  test('the quoted reply outranks the advice around it', async () => {
    const mail = notice(
      "Your message wasn't delivered to ann@example.com.\n\nPerhaps it looked like spam. Contact help@mx.example.\n\nThe response was:\n550 5.1.1 No such user",
    );

    expect(await outcomeOf(mail)).toEqual(['bounce', 'ann@example.com failed 10']);
  });

  test('a notice that is only HTML is read', async () => {
    const mail = notice(
      '<style>p{}</style><p>Delivery has failed:</p><p><a href="x">ann@example.com</a><br>No such&nbsp;user</p>',
      `${DAEMON}\nContent-Type: text/html`,
    );

    expect(await outcomeOf(mail)).toEqual(['bounce', 'ann@example.com failed 10']);
  });

  test('a delay notice is never hard', async () => {
    const mail = notice('This has not yet been delivered.\n\nann@example.com: no such domain');

    expect(await outcomeOf(mail)).toEqual(['bounce', 'ann@example.com delayed 20']);
  });

  test('a success notice is no bounce', async () => {
    const mail = `${DAEMON}\n\nYour message was successfully delivered to ann@example.com`;

    expect(await outcomeOf(mail)).toEqual(['delivered', 'ann@example.com delivered']);
  });

  test.each([
    ['No such user', 30],
    ['Mailbox full', 22],
  ])('a notice that names nobody blames nobody: %s', async (cause, bounceClass) => {
    const mail = notice(`Delivery failed. ${cause}\n\n${ORIGINAL}`);

    expect(await outcomeOf(mail)).toEqual(['bounce', `null failed ${bounceClass}`]);
  });
});

describe('feedback', () => {
  const report = (fields, original = ORIGINAL) =>
    multipart(
      'From: fbl@isp.example\nSubject: Report',
      ['message/feedback-report', fields],
      ['message/rfc822', original],
    );

  test.each([
    ['abuse', 'complaint', 'complained'],
    ['opt-out', 'complaint', 'unsubscribed'],
    ['auth-failure', 'complaint', 'none'],
    ['not-spam', 'not_bounce', 'none'],
  ])('type %s is of kind %s, with the action %s', async (type, kind, action) => {
    expect(await read(report(`Feedback-Type: ${type}`))).toMatchObject({
      kind,
      feedback_type: type,
      recipients: [{ address: 'ann@example.com', action }],
      original: { message_id: 'm1@shop.example' },
    });
  });

  test('of several addressees, only one that the report names has complained', async () => {
    const original = `Cc: bo@example.com\n${ORIGINAL}`;
    const named = report('Feedback-Type: abuse\nOriginal-Rcpt-To: <bo@example.com>', original);
    const unnamed = report('Feedback-Type: abuse', original);

    expect(await outcomeOf(named)).toEqual(['complaint', 'bo@example.com complained']);
    expect(await outcomeOf(unnamed)).toEqual(['complaint', 'null complained']);
  });

  test("Outlook.com's own form is a complaint", async () => {
    const mail = multipart('From: staff@hotmail.com', [
      'message/rfc822',
      `X-HmXmrOriginalRecipient: bo@example.com\n${ORIGINAL}`,
    ]);

    expect(await outcomeOf(mail)).toEqual(['complaint', 'bo@example.com complained']);
  });
});

describe('Amazon SES notifications', () => {
  test.each([
    ['Permanent', 10],
    ['Transient', 20],
  ])('a %s bounce of an unknown user is class %d', async (bounceType, bounceClass) => {
    const bouncedRecipients = [
      { emailAddress: 'ann@example.com', diagnosticCode: 'smtp; 550 No such user' },
    ];
    const json = JSON.stringify({
      Message: JSON.stringify({ bounce: { bounceType, bouncedRecipients } }),
    });

    expect(await outcomeOf(`From: no-reply@sns.example\n\n${json}\n\n--\nA footer`)).toEqual([
      'bounce',
      `ann@example.com failed ${bounceClass}`,
    ]);
  });
});

describe('mail from people', () => {
  const BODY = 'Mail to bo@example.com could not be delivered: 550 5.1.1 No such user.';

  test.each([
    'Auto-Submitted: auto-replied',
    'Precedence: auto_reply',
    'Subject: Automatic reply: Undeliverable',
    'Subject: Abwesenheitsnotiz',
  ])('with %s it is an auto-reply, whatever it says', async (header) => {
    const mail = `Return-Path: <>\nFrom: ann@example.com\n${header}\n\n${BODY}`;

    expect(await outcomeOf(mail)).toEqual(['auto_reply', 'ann@example.com none']);
  });

  test.each([
    ['talk of a bounce', `From: ann@example.com\nSubject: Re: Undeliverable\n\n${BODY}`],
    [
      'a pasted report',
      'From: ann@example.com\n\nFinal-Recipient: rfc822; bo@example.com\nAction: failed\nStatus: 5.1.1',
    ],
    ["a postmaster's letter", 'From: postmaster@example.com\nSubject: Hello\n\nWelcome aboard.'],
    [
      'news of a parcel',
      'From: no-reply@shop.example\nSubject: Delivery failed\n\nYour parcel could not be delivered.',
    ],
  ])('%s is no bounce', async (_, mail) => {
    expect(await outcomeOf(mail)).toEqual(['not_bounce']);
  });
});
