import {
  bounced,
  deferred,
  expired,
  readPostfix,
  removed,
  sent,
  submitted,
  syslog,
} from '@mailtrail/testing';

const ANN = 'ann@example.com';
const BO = 'bo@example.com';
const ID = 'A1B2C3D4E5';
const types = ({ events }) => events.map(({ type }) => type.replace('email.', ''));

test('accepted and processed are dated from the lines before the outcome', async () => {
  const [client, messageId] = submitted(ID);
  const [, , queued] = submitted(ID, { at: 2 });

  const { recipients } = await readPostfix([client, messageId, queued, sent(ID, ANN, { at: 9 })]);

  expect(recipients).toMatchObject([
    {
      accepted_at: '2026-06-10T12:00:00.000Z',
      processed_at: '2026-06-10T12:00:02.000Z',
      delivered_at: '2026-06-10T12:00:09.000Z',
      message: {
        from: 'news@shop.example',
        message_id_header: `${ID}@shop.example`,
        size_bytes: 1000,
        host: 'mx',
      },
    },
  ]);
});

test('a bounce keeps the words of the remote server, without the wrapping of Postfix', async () => {
  const { recipients } = await readPostfix([submitted(ID), bounced(ID, ANN)]);

  expect(recipients[0].events.at(-1).detail).toMatchObject({
    bounce_type: 'hard',
    bounce_class: 10,
    bounce_code: '550',
    bounce_description: '550 5.1.1 User unknown',
    enhanced_status: '5.1.1',
    remote_host: 'mx.example.com',
    remote_ip: '198.51.100.7',
  });
});

test('each retry is a deferral of its own, and the recipient is counted once', async () => {
  const { recipients } = await readPostfix([
    submitted(ID),
    deferred(ID, ANN),
    deferred(ID, ANN, { at: 300 }),
    sent(ID, ANN, { at: 900 }),
  ]);

  expect(recipients.map(types)).toEqual([
    ['accepted', 'processed', 'deferred', 'deferred', 'delivered'],
  ]);
});

test.each(['expired', 'force-expired'])(
  '%s bounces those still deferred, with their last reason',
  async (word) => {
    const { outcomes, recipients } = await readPostfix([
      submitted(ID),
      deferred(ID, ANN, {
        text: 'connect to mx.example.com[198.51.100.7]:25: Connection timed out',
      }),
      deferred(ID, BO),
      deferred(ID, ANN, { at: 432_000 }),
      sent(ID, BO, { at: 432_000 }),
      expired(ID, { at: 432_000 }).replace('expired', word),
      removed(ID, { at: 432_000 }),
    ]);

    expect(outcomes).toEqual([`${ANN} bounced`, `${BO} delivered`]);
    expect(recipients[0].events.at(-1).detail).toMatchObject({
      bounce_class: 22,
      bounce_code: '452',
    });
    expect(types(recipients[1])).not.toContain('out_of_band_bounce');
  },
);

test('an expiry is never hard, whatever the deferrals said', async () => {
  const text =
    'host mx.example.com[198.51.100.7] said: 550 5.1.1 User unknown (in reply to RCPT TO command)';
  const softBounce = deferred(ID, ANN, { text }).replace('status=deferred', 'status=SOFTBOUNCE');

  const { recipients } = await readPostfix([submitted(ID), softBounce, expired(ID, { at: 60 })]);

  expect(types(recipients[0])).toEqual(['accepted', 'processed', 'deferred', 'bounced']);
  expect(recipients[0].bounce_type).toBe('soft');
});

test('deleting a message with postsuper rejects those still deferred', async () => {
  const { recipients } = await readPostfix([
    submitted(ID),
    deferred(ID, ANN),
    sent(ID, BO),
    syslog('postfix/postsuper', `${ID}: removed`, { at: 600 }),
  ]);

  expect(recipients).toMatchObject([
    { status: 'rejected', rejection_reason: 'transmission_failed' },
    { status: 'delivered' },
  ]);
});

test.each(['deliverable', 'undeliverable'])(
  'an address probe that is %s is not mail',
  async (word) => {
    const { recipients, lines } = await readPostfix([
      sent(ID, ANN).replace('status=sent', `status=${word}`),
    ]);

    expect(recipients).toEqual([]);
    expect(lines).toMatchObject({ ignored: 1, not_understood: 0 });
  },
);

test.each([
  ['conn_use', (line) => line.replace('delay=', 'conn_use=3, delay=')],
  ['tls', (line) => line.replace('dsn=', 'tls=may/requiretls:none, dsn=')],
  ['a long queue id', (line) => line.replace(ID, '4dZ8Hq2XyLz9sTf')],
  ['its own syslog name', (line) => line.replace('postfix/smtp', 'slow/smtp')],
  ['a tag cut at its first slash', (line) => line.replace('postfix/smtp', 'postfix')],
  ['its end cut off', (line) => line.slice(0, -4)],
])('an outcome with %s is read', async (_, change) => {
  expect((await readPostfix([change(sent(ID, ANN))])).outcomes).toEqual([`${ANN} delivered`]);
});

test('the recipient is the address after alias expansion, with the original beside it', async () => {
  const { recipients } = await readPostfix([
    submitted(ID),
    sent(ID, ANN, { origTo: 'team@shop.example' }),
  ]);

  expect(recipients).toMatchObject([{ address: ANN, original_address: 'team@shop.example' }]);
});

test('a log that begins in mid-message still has its outcome, dated back by the delay', async () => {
  const { recipients } = await readPostfix([sent(ID, ANN, { at: 3600, delay: 3000 })]);

  expect(recipients).toMatchObject([
    { status: 'delivered', accepted_at: '2026-06-10T12:10:00.000Z' },
  ]);
});

describe("Postfix's own notices", () => {
  const NOTICE = 'F0F0F0F0F0';
  const announced = syslog('postfix/bounce', `${ID}: sender non-delivery notification: ${NOTICE}`);
  const queued = submitted(NOTICE, { from: '' }).slice(1);
  const delivered = sent(NOTICE, 'news@shop.example');

  test.each([
    ['announced first', [announced, queued, delivered]],
    ['announced last', [queued, delivered, announced]],
    ['known only by the announcement', [announced, delivered]],
  ])('are not messages when %s', async (_, notice) => {
    const { outcomes } = await readPostfix([submitted(ID), bounced(ID, ANN), ...notice]);

    expect(outcomes).toEqual([`${ANN} bounced`]);
  });

  test('are told apart from mail that a client sends with a null sender', async () => {
    expect((await readPostfix([submitted(ID, { from: '' }), sent(ID, ANN)])).outcomes).toEqual([
      `${ANN} delivered`,
    ]);
  });
});

test("a relay's refusal of the account is still that when the mail expires", async () => {
  const host = 'email-smtp.eu-west-1.amazonaws.com[192.0.2.9]';
  const text = `host ${host} said: 454 Throttling failure: Daily message quota exceeded. (in reply to end of DATA command)`;

  const { recipients } = await readPostfix([
    submitted('A1B2C3'),
    deferred('A1B2C3', 'ann@gmail.com', { relay: `${host}:587`, text }),
    expired('A1B2C3', { at: 60 }),
  ]);

  const refusal = { detail: { bounce_type: 'admin', bounce_rule: 'account-quota' } };
  expect(recipients[0].events.slice(-2)).toMatchObject([
    { type: 'email.deferred', ...refusal },
    { type: 'email.bounced', ...refusal },
  ]);
});
