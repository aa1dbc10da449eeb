import { eventually, TestRelay } from '@mailtrail/testing';
import { eventsOf, reaches, send, someone, storiesOf } from '../support/sending';
import { startStack } from '../support/stack';
import { listed } from '../support/suppressions';

const DELIVERED = ['accepted', 'processed', 'delivered'];

describe('a relay', () => {
  let relay, stack;
  beforeAll(async () => {
    relay = await TestRelay.start();
    stack = await startStack({
      MAILTRAIL_SMTP_URL: relay.url,
      MAILTRAIL_SMTP_CONNECTIONS: '2',
      MAILTRAIL_SEND_RETRY_DELAYS: '50ms',
      MAILTRAIL_SEND_ONLY_TO: '@example.com,Boss@example.org',
    });
  });
  afterAll(async () => {
    await stack.stop();
    await relay.stop();
  });

  test('gets a transaction and a return path for each recipient, and Bcc in no header', async () => {
    const { api } = await stack.tenant();
    const [to, cc, bcc] = [someone(), someone(), someone()];
    const content = Buffer.from([0, 255, 10, 13]);
    const id = await send(api, {
      from: 'Café Ü <news@shop.example>',
      to: [to],
      cc: [cc, to.toUpperCase()],
      bcc: [bcc],
      reply_to: ['help@shop.example'],
      subject: 'Grüße',
      headers: { 'X-Order': '7' },
      attachments: [{ filename: 'a b.pdf', content: content.toString('base64') }],
    });

    const { message_id_header } = await reaches(api, id, 'delivered');

    const mails = [to, cc, bcc].flatMap((address) => relay.mailsTo(address));
    expect(new Set(mails.map(({ returnPath }) => returnPath)).size).toBe(3);
    for (const mail of mails) {
      expect(mail).toMatchObject({
        returnPath: expect.stringMatching(/^news\+\w+@shop\.example$/),
        messageId: `<${message_id_header}>`,
        from: { name: 'Café Ü', address: 'news@shop.example' },
        to: [{ address: to }],
        replyTo: [{ address: 'help@shop.example' }],
        subject: 'Grüße',
        headers: expect.arrayContaining([expect.objectContaining({ key: 'x-order', value: '7' })]),
        attachments: [{ filename: 'a b.pdf', mimeType: 'application/pdf' }],
      });
      expect(Buffer.from(mail.attachments[0].content)).toEqual(content);
      expect(mail.raw.toString()).not.toContain(bcc);
    }
    expect(await storiesOf(api, id)).toEqual({
      [to]: DELIVERED,
      [cc]: DELIVERED,
      [bcc]: DELIVERED,
    });
  });

  test("decides each recipient's outcome: 4xx is retried, and 5xx bounces", async () => {
    const { api } = await stack.tenant();
    const [fine, slow, gone] = [someone(), someone(), someone()];
    relay.refuse(slow, '451 4.7.1 Greylisted', '451 4.7.1 Greylisted');
    relay.refuse(gone, '550 5.1.1 User unknown');

    const id = await send(api, { to: [fine, slow, gone] });

    await eventsOf(api, id, 'delivered', 2);
    expect(await eventsOf(api, id, 'bounced')).toMatchObject([
      { bounce_type: 'hard', bounce_code: '550', enhanced_status: '5.1.1' },
    ]);
    expect(await storiesOf(api, id)).toEqual({
      [fine]: DELIVERED,
      [slow]: ['accepted', 'processed', 'deferred', 'deferred', 'delivered'],
      [gone]: ['accepted', 'processed', 'bounced'],
    });
  });

  test('never again hears of an address that bounced hard, for mail of either category', async () => {
    const tenant = await stack.tenant();
    const gone = someone();
    relay.refuse(gone, '550 5.1.1 User unknown');
    await send(tenant.api, { to: [gone] });
    await eventually(async () => expect(await listed(tenant)).toEqual([`${gone} hard_bounce`]));

    for (const category of ['marketing', 'transactional']) {
      const id = await send(tenant.api, { to: [gone], category });

      expect(await eventsOf(tenant.api, id, 'rejected')).toMatchObject([
        { rejection_reason: 'recipient_suppressed' },
      ]);
      expect(await storiesOf(tenant.api, id)).toEqual({ [gone]: ['accepted', 'rejected'] });
    }
    expect(relay.asked.filter((address) => address === gone)).toHaveLength(1);
  });

  test('never hears of a recipient that policy forbids, or of a mail that cannot be built', async () => {
    const { api } = await stack.tenant();
    const to = someone();

    const forbidden = await send(api, { to: ['stranger@example.org', 'boss@example.org'] });
    const html = '<a href="https://shop.example/">x</a>'.repeat(2001);
    const unbuilt = await send(api, { to: [to], html });

    expect(await eventsOf(api, forbidden, 'rejected')).toMatchObject([
      { rejection_reason: 'policy_rejection' },
    ]);
    expect(await eventsOf(api, unbuilt, 'rejected')).toMatchObject([
      { rejection_reason: 'generation_failure', response: expect.stringContaining('2000') },
    ]);
    await relay.mailTo('boss@example.org');
    expect(relay.asked.filter((each) => [to, 'stranger@example.org'].includes(each))).toEqual([]);
  });

  test('that is down delays mail and loses none, and suppression counts from when it goes', async () => {
    const { api } = await stack.tenant();
    const [leaver, ...to] = Array.from({ length: 10 }, someone);
    await relay.stop();

    const id = await send(api, { to: [...to, leaver] });
    await eventually(() => expect(stack.logger.lines.join()).toContain('waiting for the relay'));
    await api.ok('POST', '/v1/email/suppressions', { email: leaver });
    await relay.resume();

    await eventsOf(api, id, 'delivered', to.length);
    await eventsOf(api, id, 'rejected');
    expect(await storiesOf(api, id)).toEqual({
      ...Object.fromEntries(to.map((address) => [address, DELIVERED])),
      [leaver]: ['accepted', 'rejected'],
    });
    expect(to.map((address) => relay.mailsTo(address).length)).toEqual(to.map(() => 1));
  });

  test('gets transactional mail ahead of a marketing backlog', async () => {
    const { api } = await stack.tenant();
    const [urgent, ...readers] = Array.from({ length: 13 }, someone);
    const gate = new Promise((open) => (relay.open = open));
    relay.beforeAnswer = () => gate;
    const newsletter = await send(api, { to: readers });
    await eventually(() => expect(readers.flatMap((each) => relay.mailsTo(each))).toHaveLength(2));
    await send(api, { to: [urgent], category: 'transactional' });
    await eventually(async () =>
      expect(await stack.database.query('SELECT FROM queued_copies')).toHaveLength(13),
    );

    relay.open();

    await reaches(api, newsletter, 'delivered');
    expect(relay.asked.slice(-13).indexOf(urgent)).toBeLessThan(6);
  });

  test('gets mail still after the database has dropped every connection', async () => {
    const { api } = await stack.tenant();
    await stack.database.query(
      `SELECT pg_terminate_backend(pid) FROM pg_stat_activity
       WHERE application_name = 'mailtrail' AND pid <> pg_backend_pid()`,
    );

    const id = await eventually(() => send(api, { to: [someone()] }));

    await reaches(api, id, 'delivered');
  });
});

describe('at the end of its lifetime', () => {
  let relay, stack;
  beforeAll(async () => {
    relay = await TestRelay.start();
    stack = await startStack({ MAILTRAIL_SMTP_URL: relay.url, MAILTRAIL_SEND_LIFETIME: '2s' });
  });
  afterAll(async () => {
    await stack.stop();
    await relay.stop();
  });

  test('a deferred copy bounces softly, and one that never reached the relay is rejected', async () => {
    const { api } = await stack.tenant();
    const full = someone();
    relay.refuse(full, '452 4.2.2 Mailbox full');
    const deferred = await send(api, { to: [full] });
    await reaches(api, deferred, 'deferred');
    await relay.stop();

    const stranded = await send(api, { to: [someone(), someone()] });

    expect(await eventsOf(api, deferred, 'bounced')).toMatchObject([
      { bounce_type: 'soft', bounce_class: 22 },
    ]);
    const failure = { rejection_reason: 'transmission_failed' };
    expect(await eventsOf(api, stranded, 'rejected', 2)).toMatchObject([failure, failure]);
  });
});
