// Real servers, configured by the manual's own lines.
import {
  documentedLines,
  documentedParts,
  readBatches,
  TestExim,
  TestSendmail,
} from '@mailtrail/testing';
import { trustSchema } from './trust';

const LABELLED = [
  'From: "Shop, Inc." <hello@shop.example>',
  'x-mailtrail-tags: customer=acme,\r\n city=Köln,\r\n\tnote=a (b) <c',
  'X-Mailtrail-Metadata: {"order": 7, "odd": "100%s $1; ${x}"}',
  'X-Mailtrail-Subaccount: =?UTF-8?B?TcO8bGxlcg==?=',
  'X-PM-Metadata-Color: blue',
  `X-SMTPAPI: {"category":["first"],"to":[${Array(40).fill('"a@b.example"').join(',\r\n ')}]}`,
  'X-Unrelated: not logged',
];
const FACTS = {
  tags: Object.entries({ customer: 'acme', city: 'Köln', note: 'a (b) <c', first: '' }).map(
    ([name, value]) => ({ name, value }),
  ),
  metadata: { order: 7, odd: '100%s $1; ${x}', Color: 'blue' },
  labels: { header_from: 'hello@shop.example', subaccount_id: 'Müller' },
};
/** None of these may cost the mail, or give a subaccount. */
const ODD = [
  'ac\\me',
  'a\\"',
  '\\',
  `"${'x'.repeat(9000)}`.replace(/x{900}/g, '$&\r\n '),
  `(${'<'.repeat(600)}`,
];

const mail = (to, headers) => ({ to: [to], raw: [...headers, '', 'Hello.', ''].join('\r\n') });
const limitedTo = (trust) => ({ revision: 1, rules: [], trust: trustSchema.parse(trust) });

async function factsIn(lines, format, labelling) {
  const read = await readBatches([lines], { format, labelling, year: new Date().getUTCFullYear() });
  expect([
    read.lines.not_understood,
    read.recipients.filter(({ status }) => status !== 'delivered'),
  ]).toEqual([0, []]);
  return Object.fromEntries(
    read.recipients.map(({ address, message: { tags, metadata, labels } }) => [
      address,
      { tags, metadata, labels },
    ]),
  );
}

async function sendAll(server, lastLineOf) {
  const mails = [
    mail('ann@example.com', LABELLED),
    ...ODD.map((value, n) => mail(`odd${n}@example.com`, [`X-Mailtrail-Subaccount: ${value}`])),
  ];
  for (const each of mails) await server.send(each);
  for (const { to } of mails) await server.logs(lastLineOf(to[0]));
}

async function expectLabels(lines, format) {
  expect(lines.join()).not.toContain('X-Unrelated');
  const all = await factsIn(lines, format);
  const [trusted, distrusted] = [
    await factsIn(lines, format, limitedTo({ clients: ['127.0.0.1'] })),
    await factsIn(lines, format, limitedTo({ local: true })),
  ];
  expect([all, trusted, distrusted].map((facts) => facts['ann@example.com'])).toEqual([
    FACTS,
    FACTS,
    { tags: [] },
  ]);
  // Exim logs a backslash faithfully, and Sendmail does not.
  for (const [n, value] of ODD.entries()) {
    expect([undefined, value]).toContain(all[`odd${n}@example.com`].labels?.subaccount_id);
  }
  return distrusted;
}

test('Exim logs the labels, in its own file and through syslog', async () => {
  const [call, acls] = documentedParts('exim');
  const exim = await TestExim.start({
    main: 'acl_smtp_data = data\nacl_not_smtp = data',
    acl: `recipient:\n  accept\ndata:\n${call}  accept\n${acls}`,
  });
  try {
    await sendAll(exim, (to) => new RegExp(`=> ${to}`));
    await exim.runQueueDownTo(0);

    await expectLabels(exim.logLines(), 'exim');
    await expectLabels([...exim.system.syslog], 'exim');
  } finally {
    await exim.stop();
  }
});

test("Sendmail logs a client's login", async () => {
  // The test's Sendmail has no SASL, so this sets the macro that a login would.
  const sendmail = await TestSendmail.start({
    mc: `LOCAL_CONFIG\nD{auth_authen}app-1@shop.example\n${documentedLines('sendmail')}`,
  });
  try {
    await sendmail.send(mail('ann@example.com', LABELLED));
    await sendmail.logs(/stat=Sent/);

    const facts = await factsIn(
      sendmail.logLines(),
      'sendmail',
      limitedTo({ logins: ['app-1@shop.example'] }),
    );
    expect(facts['ann@example.com']).toEqual(FACTS);
  } finally {
    await sendmail.stop();
  }
});

test('Sendmail logs the labels, and mail from its submission program is local', async () => {
  const sendmail = await TestSendmail.start({ mc: documentedLines('sendmail') });
  try {
    await sendmail.submit({
      to: ['local@example.com'],
      headers: { 'X-Mailtrail-Subaccount': 'acme' },
    });
    await sendAll(sendmail, (to) => new RegExp(`to=<${to}>.*stat=Sent`));
    await sendmail.logs(/to=<local@example.com>.*stat=Sent/);

    const onlyLocal = await expectLabels(sendmail.logLines(), 'sendmail');
    expect(onlyLocal['local@example.com'].labels.subaccount_id).toBe('acme');
  } finally {
    await sendmail.stop();
  }
});
