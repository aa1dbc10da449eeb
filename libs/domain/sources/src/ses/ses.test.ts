import { timeOf } from '@mailtrail/events';
import { readJson, SENT_AT, sesRecord as record } from '@mailtrail/testing';

const ANN = 'ann@example.org';
const read = (...records) => readJson('ses', ...records);
const bySns = (Message, Type = 'Notification') => ({ Type, TopicArn: 'arn', Message });

test('an event is the same bare, from SNS, from EventBridge and as a notification', async () => {
  const event = record('Delivery', { recipients: [ANN] });
  const { eventType, ...rest } = event;

  const { events, readings } = await read(
    event,
    bySns(JSON.stringify(event)),
    { source: 'aws.ses', detail: event },
    { notificationType: eventType, ...rest },
  );

  expect(readings.map(({ used }) => used)).toEqual([1, 1, 1, 1]);
  expect(events).toMatchObject([{ type: 'email.delivered', recipient: ANN }]);
});

test('every searchable field is filled', async () => {
  const mail = {
    sendingAccountId: '111122223333',
    headers: [{ name: 'Message-Id', value: '<17@shop.example>' }],
    commonHeaders: { from: ['Sales <sales@example.com>'], cc: [`"A, B" <${ANN}>`], subject: 'Hi' },
    tags: {
      kind: ['receipt'],
      'ses:configuration-set': ['shop'],
      'ses:outgoing-ip': ['192.0.2.4'],
    },
  };

  const [{ emailId, facts, events }] = (
    await read(record('Delivery', { after: 5, recipients: [ANN] }, mail))
  ).messages;

  expect(timeOf(emailId)).toBe(Date.parse(SENT_AT));
  expect(facts).toMatchObject({
    accepted_at: SENT_AT,
    message_id_header: '17@shop.example',
    from: 'shop@example.com',
    subject: 'Hi',
    tags: [
      { name: 'configuration-set', value: 'shop' },
      { name: 'kind', value: 'receipt' },
    ],
    labels: { header_from: 'sales@example.com', subaccount_id: '111122223333' },
  });
  expect(events).toMatchObject([{ role: 'cc', detail: { sending_ip: '192.0.2.4' } }]);
});

test.each([
  ['Permanent/General', undefined, 'bounced', { bounce_rule: 'ses:Permanent/General' }],
  ['Permanent/General', '550 Your IP is on a blocklist', 'bounced', { bounce_type: 'block' }],
  ['Transient/General', '550 5.1.1 No such user', 'bounced', { bounce_type: 'soft' }],
  ['Transient/MailboxFull', undefined, 'bounced', { bounce_class: 22 }],
  ['Transient/General', undefined, 'out_of_band_bounce', { bounce_class: 60 }],
  ['Undetermined/Undetermined', undefined, 'bounced', { bounce_type: 'undetermined' }],
  ['Permanent/Suppressed', undefined, 'rejected', { rejection_reason: 'recipient_suppressed' }],
  ['Permanent/OnAccountSuppressionList', '550 5.1.1 No', 'rejected', {}],
])('a %s bounce with the reply %s is %s', async (kind, diagnosticCode, type, detail) => {
  const [bounceType, bounceSubType] = kind.split('/');
  const bouncedRecipients = [{ emailAddress: ANN, diagnosticCode }];

  const { events } = await read(record('Bounce', { bounceType, bounceSubType, bouncedRecipients }));

  expect(events).toMatchObject([{ type: `email.${type}`, recipient: ANN, detail }]);
});

test.each([
  [{ complaintFeedbackType: 'abuse' }, ['email.complained']],
  [{ complaintFeedbackType: 'not-spam' }, []],
  [{ complaintSubType: 'OnAccountSuppressionList' }, ['email.rejected']],
])('a complaint with %j gives %j', async (fields, types) => {
  const complainedRecipients = [{ emailAddress: ANN }];

  const { events } = await read(record('Complaint', { complainedRecipients, ...fields }));

  expect(events.map(({ type }) => type)).toEqual(types);
});

test.each([
  ['OptIn', 'OptOut', ['email.list_unsubscribed']],
  ['OptOut', 'OptIn', []],
  ['OptOut', 'OptOut', []],
])('a subscription that goes from %s to %s gives %j', async (before, after, types) => {
  const [oldTopicPreferences, newTopicPreferences] = [before, after].map((subscriptionStatus) => ({
    topicSubscriptionStatus: [{ topicName: 'news', subscriptionStatus }],
  }));
  const fields = { source: 'UnsubscribeHeader', oldTopicPreferences, newTopicPreferences };

  expect((await read(record('Subscription', fields))).events.map(({ type }) => type)).toEqual(
    types,
  );
});

test('a rejection is of every recipient, and an open counts once', async () => {
  expect((await read(record('Reject'))).events).toHaveLength(2);
  expect((await read(record('Open'))).events).toMatchObject([{ recipient: ANN }]);
});

test('what SNS and SES say while a topic is set up is ignored', async () => {
  const { readings } = await read(
    bySns('Please confirm', 'SubscriptionConfirmation'),
    bySns('Successfully validated SNS topic for events'),
    bySns('{"notificationType":"AmazonSnsSubscriptionSucceeded"}'),
  );

  expect(readings.map(({ ignored }) => ignored)).toEqual([1, 1, 1]);
});
