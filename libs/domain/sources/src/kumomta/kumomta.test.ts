import { kumoRecord, NOON, readLog } from '@mailtrail/testing';

const read = (log, options) => readLog(log, { format: 'kumomta', ...options });
const lastEvent = ({ recipients }, index = 0) => recipients[index].events.at(-1);
const said = (code, content, command = 'RCPT TO:<ann@example.com>') => ({
  response: { code, enhanced_code: null, content, command },
});

test('a delivery fills every searchable field that the record has', async () => {
  const log = await read([
    kumoRecord('Reception', { size: 2048 }),
    kumoRecord('Delivery', {
      event_time: '2026-06-10T12:00:03.250123456Z',
      queue: 'spring:acme@example.com!relay.example',
      response: { code: 250, enhanced_code: { class: 2, subject: 6, detail: 0 }, content: 'Taken' },
      peer_address: { name: 'mx.example.com.', addr: '198.51.100.7' },
      source_address: { address: '[2001:db8::25]:40112' },
      egress_pool: 'warm',
      provider_name: 'example-mail',
      meta: { order: 7, huge: 'x'.repeat(20_000) },
      headers: {
        Subject: '=?utf-8?q?Gr=C3=BC=C3=9Fe?=',
        From: 'Shop <hello@shop.example>',
        'Message-ID': '<1@shop.example>',
        'X-List': 'weekly',
      },
    }),
  ]);

  const [{ message }] = log.recipients;
  expect(message).toMatchObject({
    message_id_header: '1@shop.example',
    subject: 'Grüße',
    size_bytes: 2048,
    labels: {
      header_from: 'hello@shop.example',
      campaign_id: 'spring',
      subaccount_id: 'acme',
      ip_pool: 'warm',
    },
  });
  expect(message.metadata).toEqual({ order: 7, 'X-List': 'weekly' });
  expect(lastEvent(log)).toMatchObject({
    occurred_at: '2026-06-10T12:00:03.250Z',
    detail: {
      response: '250 2.6.0 Taken',
      remote_host: 'mx.example.com',
      remote_ip: '198.51.100.7',
      sending_ip: '2001:db8::25',
      mailbox_provider: 'example-mail',
    },
  });
});

test.each([
  ['Reception', said(250, ''), 'processed', undefined],
  ['Bounce', said(550, 'No such user'), 'bounced', 'hard'],
  ['Bounce', said(550, 'No such user', 'MAIL FROM:<news@shop.example>'), 'bounced', 'block'],
  ['Bounce', said(450, 'No such user'), 'bounced', 'soft'],
  ['TransientFailure', said(550, 'No such user'), 'deferred', 'soft'],
  ['Expiration', said(551, 'Out of time'), 'bounced', 'soft'],
  ['AdminBounce', said(551, 'No such user, says the operator'), 'bounced', 'admin'],
])('the type %s outranks the code in %j', async (type, fields, status, bounceType) => {
  const log = await read([kumoRecord(type, fields)]);

  expect(log.outcomes).toEqual([`ann@example.com ${status}`]);
  expect(lastEvent(log).detail.bounce_type).toBe(bounceType);
});

test('a record for several recipients tells of each', async () => {
  const log = await read([kumoRecord('Delivery', { recipient: ['a@x.example', 'b@x.example'] })]);

  expect(log).toMatchObject({
    messageCount: 1,
    outcomes: ['a@x.example delivered', 'b@x.example delivered'],
  });
});

test('an expiry takes the reason of the last deferral', async () => {
  const log = await read([
    kumoRecord('TransientFailure', { at: 1, ...said(421, 'Busy') }),
    kumoRecord('TransientFailure', { at: 60, ...said(452, 'Mailbox full') }),
    kumoRecord('Expiration', { at: 61, ...said(551, 'Out of time') }),
  ]);

  expect(lastEvent(log).detail).toMatchObject({ bounce_class: 22, bounce_code: '452' });
});

test("moves, log hooks and the mail that carries a report are not the user's messages", async () => {
  const log = await read([
    '{"type":"Delayed","response":{"code":451}}',
    kumoRecord('Delivery', { reception_protocol: 'LogRecord' }),
    kumoRecord('Reception', { sender: '' }),
  ]);

  expect(log).toMatchObject({ outcomes: [], lines: { ignored: 3 } });
});

test('a record that lacks what it needs costs only itself', async () => {
  const log = await read([
    kumoRecord('Delivery', { created: 'yesterday' }),
    kumoRecord('Delivery', { recipient: [] }),
    kumoRecord('Teleport'),
    kumoRecord('Delivery'),
  ]);

  expect(log.lines).toMatchObject({ used: 1, not_understood: 3 });
});

test('a rejection is counted, and becomes an event on request', async () => {
  const lines = [550, 451].map((code) => kumoRecord('Rejection', { id: '', ...said(code, 'No') }));

  expect(await read(lines)).toMatchObject({ outcomes: [], lines: { refused: 2 } });
  expect((await read(lines, { includeRefused: true })).outcomes).toEqual([
    'ann@example.com rejected',
  ]);
});

describe('reports', () => {
  const sentAt = (at, fields) =>
    kumoRecord('Delivery', { id: `sent-${at}`, at, created: NOON / 1000 + at, ...fields });
  const bounce = (fields) =>
    kumoRecord('OOB', { id: 'report', at: 90, ...said(550, 'No such user'), ...fields });
  const feedback = (report) =>
    kumoRecord('Feedback', {
      id: 'report',
      at: 90,
      recipient: 'fbl@shop.example',
      feedback_report: report,
    });
  const lastTypes = (log) => log.recipients.map((_, index) => lastEvent(log, index).type.slice(6));

  test('a bounce goes to the last delivery before it, even when read again after later ones', async () => {
    const later = Array.from({ length: 10 }, (_, index) => sentAt(1000 + index));
    const log = await read([sentAt(1), sentAt(2), bounce(), ...later]);

    expect(lastTypes(log)).toEqual([
      'delivered',
      'out_of_band_bounce',
      ...later.map(() => 'delivered'),
    ]);
  });

  test('a return path of its own picks the message', async () => {
    const sender = 'bounce-1@shop.example';
    const log = await read([sentAt(1, { sender }), sentAt(2), bounce({ sender })]);

    expect(lastTypes(log)).toEqual(['out_of_band_bounce', 'delivered']);
  });

  test('a bounce of unknown mail is a message of its own', async () => {
    expect((await read([bounce()])).outcomes).toEqual(['ann@example.com bounced']);
  });

  test.each([
    {
      supplemental_trace: { recipient: 'ann@example.com' },
      original_rcpto_to: ['<masked@example.com>'],
    },
    {
      original_rcpto_to: ['<ann@example.com>'],
      original_message: 'Message-ID: <1@shop.example>\n\n',
    },
    {
      original_message:
        'Subject: Hi\nMessage-ID:\n <1@shop.example>\n\nMessage-ID: <2@shop.example>',
    },
  ])(
    'a complaint with %j is about the sent message, and not the feedback address',
    async (report) => {
      const log = await read([
        sentAt(1, { headers: { 'Message-ID': '<1@shop.example>' } }),
        feedback({ feedback_type: 'abuse', ...report }),
      ]);

      expect(log.outcomes).toEqual(['ann@example.com complained']);
    },
  );

  test('a not-spam report is no complaint, and one about nobody is not understood', async () => {
    const log = await read([
      sentAt(1),
      feedback({ feedback_type: 'not-spam', original_rcpto_to: ['ann@example.com'] }),
      feedback({ feedback_type: 'abuse' }),
    ]);

    expect(log).toMatchObject({
      outcomes: ['ann@example.com delivered'],
      lines: { ignored: 1, not_understood: 1 },
    });
  });
});
