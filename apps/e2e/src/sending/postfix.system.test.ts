import { freePort } from '@mailtrail/database';
import { EMAIL_EVENT_TYPES } from '@mailtrail/events';
import {
  ApiClient,
  deliveryReport,
  eventually,
  feedbackReport,
  removeFolder,
  startMailtrail,
  temporaryFolder,
  TestPostfix,
  WebhookReceiver,
} from '@mailtrail/testing';
import { createTransport } from 'nodemailer';
import { eventsOf, linksIn, MESSAGES, ONE_CLICK, send, storiesOf, visit } from '../support/sending';
import { startStack } from '../support/stack';
import { listed, SUPPRESSIONS } from '../support/suppressions';
import PostalMime from 'postal-mime';

const KEY = 'a-key-for-the-sending-test';
const NAMES = ['reader', 'leaver', 'angry', 'late', 'slow', 'gone', 'banned', 'listed', 'alias'];
const TO = Object.fromEntries(NAMES.map((name) => [name, `${name}@example.com`]));
const LABELS = { tags: [{ name: 'order', value: '7' }], metadata: { cart: 1 } };
const folder = temporaryFolder();

let mailtrail, api, postfix, receiver, listener;
beforeAll(async () => {
  const [port, bouncePort] = [await freePort(), await freePort()];
  postfix = await TestPostfix.start({
    smtpd_recipient_restrictions: `check_recipient_access inline:{ ${TO.banned}=REJECT }`,
    virtual_alias_maps: `inline:{ ${TO.alias}=behind@example.net }`,
  });
  mailtrail = startMailtrail(['up'], {
    MAILTRAIL_API_KEY: KEY,
    MAILTRAIL_DATA_DIR: folder,
    MAILTRAIL_PORT: String(port),
    MAILTRAIL_ALLOW_NETWORKS: '127.0.0.0/8',
    MAILTRAIL_SMTP_URL: `smtp://127.0.0.1:${postfix.port}`,
    MAILTRAIL_RELAY_OUTCOME: 'log',
    MAILTRAIL_RETURN_PATH: 'bounces@shop.example',
    MAILTRAIL_BOUNCE_LISTEN: `smtp://127.0.0.1:${bouncePort}`,
  });
  api = new ApiClient(`http://127.0.0.1:${port}`, KEY);
  await api.ready();
  receiver = await (await WebhookReceiver.start()).subscribe(api);
  listener = createTransport({ host: '127.0.0.1', port: bouncePort });
});
afterAll(async () => {
  await Promise.all([postfix?.stop(), mailtrail?.stop(), receiver?.stop()]);
  removeFolder(folder);
});

const arrived = (matches) =>
  eventually(() => {
    const mail = postfix.remote.received.find(matches);
    expect(mail).toBeDefined();
    return mail;
  });
const copyTo = (address) => arrived(({ to }) => to.includes(address));
const mailBack = (to, raw) => listener.sendMail({ envelope: { from: '', to }, raw });

async function shipLog() {
  const log = postfix.logLines().join('\n');
  await api.ok('POST', '/v1/ingest?timezone=UTC&include_refused=true', log);
  await api.settled();
}

test('one send through Postfix makes one timeline with all twelve event types, each once', async () => {
  postfix.remote.refuse(TO.slow, '451 4.7.1 Greylisted');
  postfix.remote.refuse(TO.gone, '550 5.1.1 User unknown');
  await api.ok('POST', SUPPRESSIONS, { email: TO.listed });
  const html = '<a href="https://shop.example/">Shop</a> <a href="{{unsubscribe_url}}">Leave</a>';

  const id = await send(api, { to: Object.values(TO), html, ...LABELS });

  for (const name of ['reader', 'leaver', 'angry', 'late', 'slow', 'gone', 'alias']) {
    await postfix.logs(new RegExp(`to=<${TO[name]}>.* status=`));
  }
  await postfix.logs(/NOQUEUE: reject/);
  await eventually(async () =>
    expect(await api.get(`${MESSAGES}/${id}`)).toMatchObject({ processed_count: 7 }),
  );
  await shipLog();

  const read = await PostalMime.parse((await copyTo(TO.reader)).raw);
  for (const kind of ['open', 'click']) await visit(linksIn(read.html, kind)[0]);
  await visit(linksIn(read.html, 'unsubscribe')[0], { method: 'POST' });
  await visit(linksIn((await copyTo(TO.leaver)).raw.toString(), 'unsubscribe')[0], ONE_CLICK);
  await mailBack((await copyTo(TO.angry)).from, feedbackReport(null, { messageId: null }));
  await mailBack((await copyTo(TO.late)).from, deliveryReport(TO.late, { messageId: null }));
  // Postfix's own notice tells of a bounce that its log has told of already.
  const notice = await arrived(({ from }) => from === '');
  await mailBack(notice.to[0], notice.raw);
  await shipLog();

  const sent = ['accepted', 'processed'];
  const stories = await storiesOf(api, id);
  expect(stories).toEqual({
    [TO.reader]: [...sent, 'delivered', 'opened', 'clicked', 'unsubscribed'],
    [TO.leaver]: [...sent, 'delivered', 'list_unsubscribed'],
    [TO.angry]: [...sent, 'delivered', 'complained'],
    [TO.late]: [...sent, 'delivered', 'out_of_band_bounce'],
    [TO.slow]: [...sent, 'deferred'],
    [TO.gone]: [...sent, 'bounced'],
    [TO.banned]: [...sent, 'bounced'],
    [TO.listed]: ['accepted', 'rejected'],
    [TO.alias]: [...sent, 'delivered'],
  });
  const [message, ...others] = await api.all(MESSAGES);
  expect([message.id, message.queue_ids.length, others]).toEqual([id, 7, []]);

  const told = Object.entries(stories).flatMap(([to, types]) =>
    types.map((t) => `${to} email.${t}`),
  );
  const hooks = await eventually(() => {
    const events = receiver.events(...EMAIL_EVENT_TYPES);
    expect(events.map(({ type, data }) => `${data.recipient} ${type}`).sort()).toEqual(told.sort());
    return events;
  });
  expect(new Set(hooks.map(({ type }) => type))).toEqual(new Set(EMAIL_EVENT_TYPES));
  for (const { data } of hooks) expect(data).toMatchObject({ email_id: id, ...LABELS });
});

test("where the relay's answer counts as a delivery, the relay's log corrects that", async () => {
  const [taken, slow, gone] = ['taken', 'slow', 'gone'].map((name) => `${name}@example.org`);
  postfix.remote.refuse(slow, '451 4.7.1 Greylisted');
  postfix.remote.refuse(gone, '550 5.1.1 User unknown');
  const stack = await startStack({
    MAILTRAIL_SMTP_URL: `smtp://127.0.0.1:${postfix.port}`,
    MAILTRAIL_RELAY_OUTCOME: 'answer',
  });
  try {
    const tenant = await stack.tenant();
    const linesBefore = postfix.logLines().length;
    const id = await send(tenant.api, { to: [taken, slow, gone] });
    await eventsOf(tenant.api, id, 'delivered', 3);
    for (const to of [taken, slow, gone]) await postfix.logs(new RegExp(`to=<${to}>.* status=`));

    const log = postfix.logLines().slice(linesBefore).join('\n');
    await tenant.api.ok('POST', '/v1/ingest?timezone=UTC', log);
    await tenant.api.settled();

    expect(await storiesOf(tenant.api, id)).toEqual({
      [taken]: ['accepted', 'processed', 'delivered'],
      [slow]: ['accepted', 'processed', 'deferred'],
      [gone]: ['accepted', 'processed', 'bounced'],
    });
    expect(await tenant.api.all(MESSAGES)).toMatchObject([
      { id, delivered_count: 1, deferred_count: 1, bounced_count: 1 },
    ]);
    expect(await listed(tenant)).toEqual([`${gone} hard_bounce`]);
  } finally {
    await stack.stop();
  }
});
