import { freePort } from '@mailtrail/database';
import { OutageError, TOPICS } from '@mailtrail/events';
import {
  ApiClient,
  bounced,
  deliveryReport,
  eventually,
  feedbackReport,
  observer,
  sent,
  submitted,
} from '@mailtrail/testing';
import { ApiKeys, generateApiKey, SCOPES, Workspaces } from '@mailtrail/workspaces';
import { createTransport } from 'nodemailer';
import { startStack } from '../support/stack';

const ANN = 'ann@example.com';
const suppressed = async (api, email = '') =>
  (await api.all(`/v1/email/suppressions${email && `?email=${email}`}`))
    .map((s) => `${s.email} ${s.reason}`)
    .sort();

describe('sent with a key', () => {
  let stack;
  beforeAll(async () => (stack = await startStack()));
  afterAll(() => stack.stop());

  async function deliveredTo(tenant, facts = {}) {
    const see = observer(tenant.id, {
      accepted_at: '2026-06-10T12:00:00.000Z',
      message_id_header: 'one@shop.example',
      subject: 'Your order',
      from: 'news@shop.example',
      ...facts,
    });
    await tenant.observe(
      see('email.delivered'),
      see('email.delivered', { recipient: 'bo@example.com' }),
    );
  }

  test('an mbox of reports gives events with the tags and metadata of their message, and suppresses', async () => {
    const tenant = await stack.tenant();
    const published = stack.watch(TOPICS.events);
    const labels = { tags: [{ name: 'order', value: '7' }], metadata: { cart: 1 } };
    await deliveredTo(tenant, labels);
    const mbox = [deliveryReport(ANN), feedbackReport('bo@example.com')].map(
      (mail) => `From MAILER-DAEMON Wed Jun 10 12:01:00 2026\n${mail}\n`,
    );

    expect(await tenant.api.ok('POST', '/v1/ingest', mbox.join(''))).toEqual({ records: 2 });

    await eventually(() =>
      expect(published.slice(6).map(({ value }) => JSON.parse(value))).toMatchObject([
        {
          type: 'email.out_of_band_bounce',
          recipient: ANN,
          ...labels,
          detail: { bounce_type: 'hard' },
        },
        {
          type: 'email.complained',
          recipient: 'bo@example.com',
          ...labels,
          detail: { feedback_type: 'abuse' },
        },
      ]),
    );
    await tenant.api.settled();
    expect(await suppressed(tenant.api)).toEqual([
      `${ANN} hard_bounce`,
      'bo@example.com complaint',
    ]);
  });

  test.each([
    ['has no Message-ID', { messageId: null }, 1],
    [
      'has the Message-ID of a relay, but the same subject and date',
      { messageId: 'other@relay.example' },
      1,
    ],
    ['is about another subject', { messageId: 'other@shop.example', subject: 'Newsletter' }, 2],
    ['comes a month later', { messageId: null, at: 30 * 86_400 }, 2],
  ])(
    'a report that %s is linked by its recipient only if that fits',
    async (_, about, messages) => {
      const tenant = await stack.tenant();
      await deliveredTo(tenant);

      await tenant.api.ingest([deliveryReport(ANN, about)]);
      await tenant.api.ingest([deliveryReport(ANN, about)]);

      expect(await tenant.api.all('/v1/email/messages')).toHaveLength(messages);
      expect(await suppressed(tenant.api)).toEqual([`${ANN} hard_bounce`]);
    },
  );

  test('a failure is published once, though its notice comes before the log', async () => {
    const { id, api } = await stack.tenant();
    const published = stack.watch(TOPICS.events);

    await api.ingest([deliveryReport(ANN, { queueId: 'ABCDEF' })]);
    await api.ingest([
      ...submitted('ABCDEF', { messageId: 'one@shop.example' }),
      bounced('ABCDEF', ANN),
      sent('ABCDEF', 'bo@example.com'),
    ]);

    expect(await api.all('/v1/email/messages')).toMatchObject([
      { status: 'partial_failure', queue_ids: ['ABCDEF'], created_at: '2026-06-10T12:00:00.000Z' },
    ]);
    await eventually(() => {
      const own = published
        .map(({ value }) => JSON.parse(value))
        .filter((event) => event.workspace_id === id);
      expect(own.map(({ type }) => type.slice(6)).join(' ')).toBe(
        'accepted processed bounced accepted processed delivered',
      );
    });
  });

  test('a mail that is nested too deep is set aside whole, with the reason', async () => {
    const { api } = await stack.tenant();
    const letters = stack.watch(TOPICS.deadLetters);
    const levels = Array.from(
      { length: 100 },
      (_, n) => `Content-Type: multipart/mixed; boundary=b${n}x\r\n\r\n--b${n}x\r\n`,
    );
    const mail = `From: a@example.com\r\n${levels.join('')}`;

    await api.ingest([mail]);

    await eventually(() =>
      expect(letters.map(({ value }) => JSON.parse(value))).toMatchObject([
        { reason: expect.stringMatching(/nest|deep/), value: Buffer.from(mail).toString('base64') },
      ]),
    );
  });
});

describe.each(['smtp', 'lmtp'])('sent to the bounce address by %s', (protocol) => {
  let stack, api, send;
  beforeAll(async () => {
    const port = await freePort();
    stack = await startStack({
      MAILTRAIL_BOUNCE_LISTEN: `${protocol}://127.0.0.1:${port}`,
      MAILTRAIL_BOUNCE_ADDRESSES: 'bounces@shop.example',
    });
    api = new ApiClient(stack.running.url, generateApiKey());
    const { id } = await Workspaces.on(stack.database).ensureDefault();
    await ApiKeys.on(stack.database).add(api.key, {
      workspaceId: id,
      name: 'test',
      scopes: SCOPES,
    });

    const transport = createTransport({ host: '127.0.0.1', port, lmtp: protocol === 'lmtp' });
    send = async (raw, to = 'bounces+7@shop.example') => {
      const { rejectedErrors } = await transport.sendMail({ envelope: { from: '', to }, raw });
      // LMTP answers for each recipient, so there a refusal is not a failure of the whole.
      if (rejectedErrors?.[0]) throw rejectedErrors[0];
      await api.settled();
    };
  });
  afterAll(() => stack.stop());

  const log = (id, to) => [...submitted(id, { messageId: `${id}@shop.example` }), sent(id, to)];

  test('a report that no log bears out suppresses nobody and is kept to look at, until one does', async () => {
    const report = deliveryReport(ANN, { messageId: 'AAAAAA@shop.example' });

    await send(report);

    expect(await suppressed(api)).toEqual([]);
    const kept = await api.all('/v1/email/unlinked-reports');
    expect(kept).toMatchObject([
      {
        kind: 'bounce',
        original_message_id: 'AAAAAA@shop.example',
        recipients: [{ address: ANN }],
      },
    ]);
    const path = `/v1/email/unlinked-reports/${kept[0].id}/mail`;
    expect(await api.get(path)).toBe(`Delivered-To: bounces+7@shop.example\r\n${report}`);
    expect((await (await stack.tenant()).api.call('GET', path)).status).toBe(404);

    await api.ingest(log('AAAAAA', ANN));

    expect(await suppressed(api)).toEqual([`${ANN} hard_bounce`]);
    expect(await api.all('/v1/email/unlinked-reports')).toEqual([]);
  });

  test("a report with no Message-ID is linked by recipient only if it is addressed to the message's sender", async () => {
    await api.ingest(log('BBBBBB', 'bo@example.com'));

    await send(deliveryReport('bo@example.com', { messageId: 'made-up@shop.example' }));
    await send(deliveryReport('bo@example.com', { messageId: null, to: 'someone@shop.example' }));
    expect(await suppressed(api, 'bo')).toEqual([]);

    await send(deliveryReport('bo@example.com', { messageId: null }));
    expect(await suppressed(api, 'bo')).toEqual(['bo@example.com hard_bounce']);
  });

  test('a report that returns a large message is read from its start', async () => {
    await api.ingest(log('CCCCCC', 'cy@example.com'));

    await send(
      deliveryReport('cy@example.com', { messageId: 'CCCCCC@shop.example' }) +
        `${'x'.repeat(76)}\r\n`.repeat(50_000),
    );

    expect(await suppressed(api, 'cy')).toEqual(['cy@example.com hard_bounce']);
  });

  test('mail for another address is refused, and mail that cannot be stored is put off', async () => {
    await expect(send(deliveryReport(ANN), 'someone@elsewhere.example')).rejects.toMatchObject({
      responseCode: 550,
    });

    const spy = jest
      .spyOn(stack.stream, 'publish')
      .mockRejectedValue(new OutageError('Kafka', 'down'));
    const answer = await send(deliveryReport(ANN)).catch((error) => error);
    spy.mockRestore();
    expect(answer).toMatchObject({ responseCode: 451 });
  });
});
