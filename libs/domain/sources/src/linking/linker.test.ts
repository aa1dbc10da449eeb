import {
  bounced,
  deferred,
  deliveryReport,
  exampleLines,
  exampleNotices,
  expired,
  feedbackReport,
  readBatches,
  removed,
  sent,
  submitted,
} from '@mailtrail/testing';
import fc from 'fast-check';

const ANN = 'ann@example.com';
const BO = 'bo@example.com';
const ID = 'A1B2C3D4E5';
const queued = submitted(ID, { messageId: 'one@shop.example' });
const bothDelivered = [...queued, sent(ID, ANN), sent(ID, BO), removed(ID)];

const withKey = (text) => ({
  format: 'mail',
  mail: Buffer.from(text),
  reference: Date.UTC(2026, 11, 31),
});
const byMail = (text) => ({ ...withKey(text), isUntrusted: true });

/** Each recipient's events after `processed`, and how many messages there are. */
async function story(...inputs) {
  const { recipients, messageCount } = await readBatches(inputs);
  const told = ({ type, detail }) =>
    [type.replace('email.', ''), detail.bounce_type ?? []].flat().join(':');
  return {
    messageCount,
    ...Object.fromEntries(
      recipients.map(({ address, events }) => [address, events.slice(2).map(told).join(' ')]),
    ),
  };
}

describe.each([
  ['with a key, after the log', (log, text) => [log, withKey(text)]],
  ['with a key, before the log', (log, text) => [withKey(text), log]],
  ['by mail, after the log', (log, text) => [log, byMail(text)]],
  ['by mail, before the log', (log, text) => [byMail(text), log]],
  [
    'with a key, in the middle of the log',
    (log, text) => [log.slice(0, 4), withKey(text), log.slice(4)],
  ],
  [
    'both ways, and everything twice',
    (log, text) => [byMail(text), withKey(text), log, byMail(text), withKey(text), log],
  ],
])('a report that comes %s', (_, arrive) => {
  test('makes an out-of-band bounce of a delivery, and leaves the other recipients alone', async () => {
    expect(await story(...arrive(bothDelivered, deliveryReport(BO)))).toEqual({
      messageCount: 1,
      [ANN]: 'delivered',
      [BO]: 'delivered out_of_band_bounce:hard',
    });
  });

  test("is out of band even when its sender's clock is behind", async () => {
    const { recipients } = await readBatches(
      arrive([...queued, sent(ID, ANN, { at: 30 })], deliveryReport(ANN, { at: 10 })),
    );

    expect(recipients).toMatchObject([{ status: 'delivered' }]);
  });

  test('counts a failure that the log also has once', async () => {
    const log = [...queued, sent(ID, ANN), bounced(ID, BO)];

    expect(await story(...arrive(log, deliveryReport(BO, { queueId: ID })))).toEqual({
      messageCount: 1,
      [ANN]: 'delivered',
      [BO]: 'bounced:hard',
    });
  });

  test('counts an expiry once', async () => {
    const log = [...queued, deferred(ID, ANN), expired(ID, { at: 50 })];

    expect(
      await story(...arrive(log, deliveryReport(ANN, { reply: '452 4.2.2 Mailbox full' }))),
    ).toEqual({
      messageCount: 1,
      [ANN]: 'deferred:soft bounced:soft',
    });
  });

  test('is matched by queue id when the message has no Message-ID', async () => {
    const log = [...submitted(ID, { messageId: '' }), bounced(ID, ANN)];

    expect(
      await story(...arrive(log, deliveryReport(ANN, { messageId: null, queueId: ID }))),
    ).toEqual({
      messageCount: 1,
      [ANN]: 'bounced:hard',
    });
  });

  test('makes a complaint', async () => {
    expect(await story(...arrive(bothDelivered, feedbackReport(ANN)))).toEqual({
      messageCount: 1,
      [ANN]: 'delivered complained',
      [BO]: 'delivered',
    });
  });

  test.each([
    ['a delay notice', deliveryReport(ANN, { action: 'delayed', reply: '451 4.4.1 No answer' })],
    ['a success notice', deliveryReport(ANN, { action: 'delivered', reply: '250 2.0.0 OK' })],
    ['a not-spam report', feedbackReport(ANN, { type: 'not-spam' })],
    [
      'an auto-reply',
      `From: ${ANN}\nAuto-Submitted: auto-replied\nIn-Reply-To: <one@shop.example>\nSubject: Away\n\nNo such user until May.`,
    ],
  ])('changes nothing if it is %s', async (_, text) => {
    expect(await story(...arrive(bothDelivered, text))).toEqual({
      messageCount: 1,
      [ANN]: 'delivered',
      [BO]: 'delivered',
    });
  });
});

test('a dead address behind a forward is not held against the address written to', async () => {
  const report = deliveryReport('gone@elsewhere.example', { originalRecipient: ANN });
  const expected = {
    messageCount: 1,
    [ANN]: 'delivered out_of_band_bounce:soft',
    [BO]: 'delivered',
  };

  expect(await story(bothDelivered, withKey(report))).toEqual(expected);
  expect(await story(byMail(report), bothDelivered)).toEqual(expected);
  expect(await story(withKey(report), bothDelivered)).toEqual(expected);
});

test('a bounce of an address that the logged message never went to makes no recipient', async () => {
  const report = deliveryReport('gone@elsewhere.example');

  expect(await story(bothDelivered, withKey(report))).toEqual({
    messageCount: 1,
    [ANN]: 'delivered',
    [BO]: 'delivered',
  });
});

test.each([
  [[ANN], [[ANN, 'soft']]],
  [[ANN, BO], []],
])("SES's bounce of a stranger, for a mail to %j, gives %j", async (destination, expected) => {
  const bouncedRecipients = [{ emailAddress: 'gone@elsewhere.example', status: '5.1.1' }];
  const json = { mail: { destination }, bounce: { bounceType: 'Permanent', bouncedRecipients } };
  const mail = `From: no-reply@sns.example\nSubject: Notice\n\n${JSON.stringify(json)}`;

  const { recipients } = await readBatches([withKey(mail)]);

  expect(recipients.map((one) => [one.address, one.bounce_type])).toEqual(expected);
});

test('a complaint that could be about either recipient is held against neither', async () => {
  expect(await story(bothDelivered, withKey(feedbackReport(null)))).toEqual({
    messageCount: 1,
    [ANN]: 'delivered',
    [BO]: 'delivered',
  });
});

test('a complaint that names nobody is about the only recipient', async () => {
  expect(await story([...queued, sent(ID, ANN)], byMail(feedbackReport(null)))).toMatchObject({
    [ANN]: 'delivered complained',
  });
});

test('of two messages with one Message-ID, a report is about the one to its recipient', async () => {
  const second = [
    ...submitted('B2B2B2B2B2', { messageId: 'one@shop.example' }),
    sent('B2B2B2B2B2', BO),
  ];

  expect(await story([...queued, sent(ID, ANN)], second, byMail(deliveryReport(ANN)))).toEqual({
    messageCount: 2,
    [ANN]: 'delivered out_of_band_bounce:hard',
    [BO]: 'delivered',
  });
});

test('an unlinked report that came with a key is a message of its own', async () => {
  const { recipients } = await readBatches([
    withKey(deliveryReport(ANN)),
    withKey(deliveryReport(ANN, { at: 99 })),
  ]);

  expect(recipients).toMatchObject([
    {
      address: ANN,
      status: 'bounced',
      bounce_code: '550',
      message: {
        message_id_header: 'one@shop.example',
        subject: 'Your order',
        from: 'news@shop.example',
      },
    },
  ]);
});

test.each([
  ['a message that was never sent', deliveryReport(ANN, { messageId: 'made-up@shop.example' })],
  ['somebody that the message was not for', deliveryReport('eve@example.com')],
])('a report that came by mail about %s makes no event', async (_, text) => {
  expect(await story(bothDelivered, byMail(text))).toEqual({
    messageCount: 1,
    [ANN]: 'delivered',
    [BO]: 'delivered',
  });
});

test("a real Postfix's notices add nothing to its log, wherever in it they arrive", async () => {
  const lines = exampleLines();
  const notices = exampleNotices();
  const outcomes = async (inputs) => {
    const { recipients, messageCount } = await readBatches(inputs);
    const told = recipients.map((r) =>
      JSON.stringify([
        r.message.message_id_header,
        r.address,
        r.events.slice(2).map(({ type, detail }) => [type, detail]),
      ]),
    );
    return [messageCount, ...told.sort()];
  };
  const expected = await outcomes([lines]);

  await fc.assert(
    fc.asyncProperty(fc.nat(1500), fc.constantFrom(withKey, byMail), async (cut, way) => {
      expect(await outcomes([lines.slice(0, cut), ...notices.map(way), lines.slice(cut)])).toEqual(
        expected,
      );
    }),
    { numRuns: 8, examples: [[0, withKey]] },
  );
});

test.each(['report acme bolt', 'acme report bolt', 'acme bolt report'])(
  "a customer's message gets nothing from a report on another's with its Message-ID (%s)",
  async (order) => {
    const logOf = (id, name, to) => [
      ...submitted(id, {
        messageId: 'one@shop.example',
        headers: [`X-Mailtrail-Subaccount: ${name}`],
      }),
      sent(id, to),
    ];
    const inputs = {
      acme: logOf(ID, 'acme', ANN),
      bolt: logOf('B1B2C3D4E5', 'bolt', BO),
      report: withKey(feedbackReport(BO)),
    };
    const { recipients } = await readBatches(order.split(' ').map((name) => inputs[name]));
    const of = (name) => recipients.filter(({ message }) => message.labels?.subaccount_id === name);
    const complaint = recipients.find(({ status }) => status === 'complained');

    expect(of('acme').map(({ address, message }) => [address, message.subject])).toEqual([
      [ANN, undefined],
    ]);
    expect(complaint.reports_on ?? complaint.emailId).toBe(of('bolt')[0].emailId);
  },
);
