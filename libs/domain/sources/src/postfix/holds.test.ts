import {
  bounced,
  deferred,
  handedToFilter,
  holdsIn,
  readPostfix,
  reinjected,
  removed,
  sent,
  submitted,
  syslog,
} from '@mailtrail/testing';

const [ID, NEXT] = ['A1B2C3D4E5', 'F6A7B8C9D0'];
const [ANN, BO] = ['ann@example.com', 'bo@example.com'];
const CLIENT = 'app.shop.example[192.0.2.10]';
const [opened, named] = submitted(ID);
const activated = (at) => submitted(ID, { at })[2];
const envelope = (to) =>
  `from=<news@shop.example>${to ? ` to=<${to}>` : ''} proto=ESMTP helo=<app>`;
const byCheck = (to = ANN, id = ID, options) =>
  syslog(
    'postfix/cleanup',
    `${id}: hold: header Subject: Sale from ${CLIENT}; ${envelope(to)}`,
    options,
  );
const atRcpt = (id, action, to, reply = 'Recipient address triggers HOLD action') =>
  syslog('postfix/smtpd', `${id}: ${action}: RCPT from ${CLIENT}: ${reply}; ${envelope(to)}`);
const byMilter = (action, to, reply) =>
  syslog(
    'postfix/cleanup',
    `${ID}: milter-${action}: END-OF-MESSAGE from ${CLIENT}: ${reply}; ${envelope(to)}`,
  );
const postsuper = (text, at) => syslog('postfix/postsuper', `${ID}: ${text}`, { at });
const holds = (log) => holdsIn('postfix', log);

test.each([
  ['a header check', [opened, byCheck(), named]],
  ['a milter', [opened, named, byMilter('hold', ANN, 'milter triggers HOLD action')]],
  ['an access table', [opened, atRcpt(ID, 'hold', ANN), named]],
  ['an access table before it has a queue id', [atRcpt('NOQUEUE', 'hold', ANN), opened, named]],
])('mail that is held by %s can be found, and its deletion rejects it', async (_, log) => {
  const [held] = (await readPostfix(log)).recipients;
  const [deleted] = (await readPostfix([log, postsuper('removed', 60)])).recipients;

  expect(await holds(log)).toEqual([`${ANN} held 0`]);
  expect(held).toMatchObject({
    status: 'accepted',
    message: { from: 'news@shop.example', message_id_header: `${ID}@shop.example` },
  });
  expect(deleted).toMatchObject({ status: 'rejected', rejection_reason: 'transmission_failed' });
});

test('a hold changes no id, even where the listener has a name of its own', async () => {
  const door = opened.replace('postfix/', 'submission/');
  const delivery = [activated(60), sent(ID, ANN, { at: 61 }), removed(ID, { at: 61 })];

  const held = await readPostfix([
    door,
    byCheck(),
    named,
    postsuper('released from hold', 60),
    delivery,
  ]);
  const plain = await readPostfix([door, named, delivery]);

  expect(held.recipients.map(({ events }) => events)).toEqual([plain.recipients[0].events]);
});

test('an operator holds and releases only those who are still deferred', async () => {
  const log = [
    submitted(ID),
    deferred(ID, ANN),
    sent(ID, BO),
    postsuper('placed on hold', 0),
    postsuper('released from hold', 60),
    postsuper('placed on hold', 60),
  ];

  expect(await holds(log)).toEqual([`${ANN} held 0`, `${ANN} released 60`, `${ANN} held 60.001`]);
  expect((await readPostfix(log)).outcomes).toEqual([`${ANN} deferred`, `${BO} delivered`]);
});

test('a message that is taken up again was released, though no line said so', async () => {
  expect(await holds([opened, byCheck(), named, activated(90)])).toEqual([
    `${ANN} held 0`,
    `${ANN} released 90`,
  ]);
});

test('a requeued message is released, and is the same one if a check holds it again', async () => {
  const log = [
    [opened, byCheck(), named, postsuper('requeued', 60)],
    syslog('postfix/pickup', `${NEXT}: uid=102 from=<news@shop.example> orig_id=${ID}`, { at: 60 }),
    byCheck(ANN, NEXT, { at: 60 }),
    syslog('postfix/cleanup', `${NEXT}: message-id=<${ID}@shop.example>`, { at: 60 }),
    syslog('postfix/postsuper', `${NEXT}: removed`, { at: 90 }),
  ];

  expect(await holds(log)).toEqual([`${ANN} held 0`, `${ANN} released 60`, `${ANN} held 60.001`]);
  expect((await readPostfix(log)).outcomes).toEqual([`${ANN} rejected`]);
});

describe('an alias that a hold has named', () => {
  const ALIAS = 'team@shop.example';
  const released = [
    opened,
    byCheck(ALIAS),
    named,
    postsuper('released from hold', 60),
    activated(60),
  ];
  const member = { origTo: ALIAS, at: 61 };

  test('has the outcome of its first member, and is not blamed for a dead one', async () => {
    const log = await readPostfix([released, bounced(ID, ANN, member), sent(ID, BO, member)]);

    expect(log.outcomes).toEqual([`${ALIAS} bounced`, `${BO} delivered`]);
    expect(log.recipients[0].bounce_type).toBe('soft');
  });

  test('is held again, and deleted, as one recipient', async () => {
    const log = [
      released,
      deferred(ID, ANN, member),
      postsuper('placed on hold', 70),
      postsuper('removed', 80),
    ];

    expect((await holds(log)).at(-1)).toBe(`${ALIAS} held 70`);
    expect((await readPostfix(log)).outcomes).toEqual([`${ALIAS} rejected`]);
  });

  test('is still one recipient when it is expanded behind a filter', async () => {
    const log = await readPostfix([
      released,
      reinjected(NEXT, ID, { at: 61 }),
      sent(NEXT, ANN, member),
      handedToFilter(ID, ALIAS, NEXT, { at: 61 }),
    ]);

    expect(log.outcomes).toEqual([`${ALIAS} delivered`]);
  });
});

const GREYLISTED = '450 4.2.0 Greylisted';
test.each([
  ['its client gave up', [atRcpt('NOQUEUE', 'hold', ANN), opened]],
  [
    'its recipient was then refused',
    [atRcpt('NOQUEUE', 'hold', ANN), atRcpt('NOQUEUE', 'reject', ANN, GREYLISTED), opened, named],
  ],
  [
    'a later recipient was then refused',
    [opened, atRcpt(ID, 'hold', ANN), atRcpt(ID, 'reject', ANN, GREYLISTED), named],
  ],
  [
    'another process logged the hold',
    [atRcpt('NOQUEUE', 'hold', ANN).replace('[100]', '[101]'), opened, named],
  ],
  [
    'it only waits for MailScanner',
    [opened, byCheck().replace('Subject: Sale', 'Received: from app'), named],
  ],
])('nobody is held if %s', async (_, log) => {
  expect((await readPostfix(log)).outcomes).toEqual([]);
});

test.each(['4.7.1 Try again later', '5.7.1 Spam'])(
  'a held message that a milter then refuses with "%s" does not stay held',
  async (reply) => {
    const log = await readPostfix([opened, byCheck(), named, byMilter('reject', BO, reply)]);

    expect(log.outcomes).toContain(`${ANN} rejected`);
  },
);
