import { timeOf } from '@mailtrail/events';
import { readJson, SENT_AT, sendgridRecord as record } from '@mailtrail/testing';
import fc from 'fast-check';

const UNKNOWN = '550 5.1.1 No such user';
const read = (...records) => readJson('sendgrid', ...records);

test('every searchable field is filled, and custom arguments are metadata', async () => {
  const [{ emailId, facts }] = (
    await read(
      record('processed', {
        category: 'receipts',
        pool: { name: 'bulk', id: 4 },
        sg_template_id: 'd-1',
        marketing_campaign_name: 'June sale',
        marketing_campaign_split_id: 8,
        marketing_campaign_version: 'B',
        tls: 1,
        order: '17',
      }),
    )
  ).messages;

  expect(timeOf(emailId)).toBe(Date.parse(SENT_AT));
  expect(facts.metadata).toEqual({ order: '17' });
  expect(facts).toMatchObject({
    message_id_header: 'Qx7_call@geopod-ismtpd-9',
    tags: [{ name: 'receipts', value: '' }],
    labels: {
      transmission_id: 'Qx7_call',
      campaign_id: 'June sale',
      template_id: 'd-1',
      ip_pool: 'bulk',
      ab_test_id: '8',
      ab_test_version: 'B',
    },
  });
});

test.each([
  ['bounce', { type: 'bounce', reason: UNKNOWN }, { bounce_type: 'hard', bounce_code: '550' }],
  ['bounce', { type: 'blocked', reason: UNKNOWN }, { bounce_rule: 'sendgrid:blocked' }],
  ['bounce', { type: 'blocked', reason: '550 Listed at Spamhaus' }, { bounce_class: 51 }],
  ['bounce', { type: 'expired', reason: UNKNOWN }, { bounce_type: 'soft' }],
  [
    'bounce',
    { reason: '550 Nein', bounce_classification: 'Invalid Address' },
    { bounce_class: 10 },
  ],
  ['bounce', { reason: '550 Nein' }, { bounce_type: 'undetermined' }],
  ['dropped', { reason: 'Bounced Address' }, { rejection_reason: 'recipient_suppressed' }],
  ['dropped', { reason: 'Invalid SMTPAPI header' }, { rejection_reason: 'generation_failure' }],
  ['dropped', { reason: 'Spam Content' }, { rejection_reason: 'policy_rejection' }],
  ['open', { sg_machine_open: true }, { is_prefetched: true }],
  ['open', { sg_machine_open: false, useragent: 'GoogleImageProxy' }, { is_prefetched: true }],
])('%s with %j has %j', async (name, fields, detail) => {
  expect((await read(record(name, fields))).events).toMatchObject([{ detail }]);
});

test.each([
  ["SendGrid's", {}, [record('open', { after: 5, 'smtp-id': undefined })]],
  ["the sender's", { 'smtp-id': '<17@shop.example>' }, []],
])('a late bounce finds its message by %s Message-ID, in any order', async (_, header, others) => {
  const records = [
    record('delivered', header),
    record('bounce', { after: 60, reason: UNKNOWN, sg_message_id: undefined, ...header }),
    ...others,
  ];
  const all = [...records, ...records];

  await fc.assert(
    fc.asyncProperty(fc.shuffledSubarray(all, { minLength: all.length }), async (shuffled) => {
      const { messages, events } = await read(...shuffled);
      expect([messages.length, events.length]).toEqual([1, records.length]);
      expect(events.map(({ type }) => type)).toContain('email.out_of_band_bounce');
    }),
    { numRuns: 30 },
  );
});

test("the copies of one call stay apart, so that none gets another's metadata", async () => {
  const toBo = { email: 'bo@example.org', sg_message_id: 'Qx7_call.recvd-1.1', user: 'bo' };

  const { messages } = await read(
    record('delivered', { user: 'ann' }),
    record('delivered', toBo),
    record('bounce', { after: 9, email: toBo.email, sg_message_id: undefined }),
  );

  expect(messages.map(({ facts, events }) => [facts.metadata.user, events.length]).sort()).toEqual([
    ['ann', 1],
    ['bo', 2],
  ]);
});

test('a mail that is sent again with the same Message-ID is another message', async () => {
  const again = record('delivered', { after: 60, sg_message_id: 'other.recvd-1.0' });

  expect((await read(record('delivered'), again)).messages).toHaveLength(2);
});

test('a retry under a new event id adds nothing', async () => {
  const { events } = await read(record('open'), record('open', { sg_event_id: 'changed' }));

  expect(events).toHaveLength(1);
});
