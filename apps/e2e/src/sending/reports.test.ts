import { api as apiService } from '@mailtrail/apps/api';
import { freePort } from '@mailtrail/database';
import { runServices } from '@mailtrail/platform';
import {
  ApiClient,
  deliveryReport,
  eventually,
  feedbackReport,
  TestRelay,
} from '@mailtrail/testing';
import { createTransport } from 'nodemailer';
import { eventsOf, MESSAGES, reaches, send, someone, storiesOf } from '../support/sending';
import { startStack } from '../support/stack';
import { listed } from '../support/suppressions';

const DELIVERED = ['accepted', 'processed', 'delivered'];

let relay, stack, listener;
beforeAll(async () => {
  relay = await TestRelay.start();
  const port = await freePort();
  stack = await startStack({
    MAILTRAIL_SMTP_URL: relay.url,
    MAILTRAIL_RETURN_PATH: 'bounces@mail.shop.example',
    MAILTRAIL_BOUNCE_LISTEN: `smtp://127.0.0.1:${port}`,
    MAILTRAIL_BOUNCE_ADDRESSES: 'bounces@mail.shop.example',
  });
  listener = createTransport({ host: '127.0.0.1', port });
});
afterAll(async () => {
  await stack.stop();
  await relay.stop();
});

const mailBack = (to, raw) => listener.sendMail({ envelope: { from: '', to }, raw });

async function delivered() {
  const tenant = await stack.tenant();
  const [ann, bo] = [someone(), someone()];
  const id = await send(tenant.api, { to: [ann, bo] });
  const { message_id_header } = await reaches(tenant.api, id, 'delivered');
  const { returnPath } = await relay.mailTo(ann);
  return { ...tenant, id, ann, bo, returnPath, messageId: message_id_header };
}

test('a bounce to a signed return path finds its recipient, in any workspace and any case', async () => {
  const tenant = await delivered();
  const { api, id, ann, bo, returnPath } = tenant;

  await mailBack(returnPath.toUpperCase(), deliveryReport(ann, { messageId: null }));

  await eventually(async () => expect(await listed(tenant)).toEqual([`${ann} hard_bounce`]));
  expect(await storiesOf(api, id)).toEqual({
    [ann]: [...DELIVERED, 'out_of_band_bounce'],
    [bo]: DELIVERED,
  });
});

test("the return path outranks the Message-ID, so one recipient's report cannot hurt another", async () => {
  const tenant = await delivered();
  const { api, id, bo, returnPath, messageId } = tenant;

  await mailBack(returnPath, deliveryReport(bo, { messageId }));

  expect(await eventsOf(api, id, 'out_of_band_bounce')).toMatchObject([{ bounce_type: 'soft' }]);
  expect((await storiesOf(api, id))[bo]).toEqual(DELIVERED);
  await api.settled();
  expect(await listed(tenant)).toEqual([]);
});

test('a complaint that withholds the address is placed by the return path that it quotes', async () => {
  const tenant = await delivered();
  const { ann, returnPath, messageId } = tenant;
  const complaint = feedbackReport(null, { messageId }).replace(
    'Version: 1',
    `Version: 1\r\nOriginal-Mail-From: <${returnPath}>`,
  );

  await mailBack('bounces@mail.shop.example', complaint);

  await eventually(async () => expect(await listed(tenant)).toEqual([`${ann} complaint`]));
});

test("an altered return path links nothing, nor does another workspace's key", async () => {
  const { api, id, ann, bo, returnPath, messageId } = await delivered();
  const other = await stack.tenant();
  const bosPlace = returnPath.replace(/00(\w{13}@)/, '01$1');

  await mailBack(bosPlace, deliveryReport(bo, { messageId: null }));
  await other.api.ok('POST', '/v1/ingest', deliveryReport(ann, { messageId, to: returnPath }));

  await api.settled();
  expect(await storiesOf(api, id)).toEqual({ [ann]: DELIVERED, [bo]: DELIVERED });
});

test("the relay's log takes the place of its answer, so a send that it bounces is not delivered", async () => {
  const { api, id, ann, bo, messageId } = await delivered();
  const stamp = `${new Date().toISOString().slice(0, 19)}+00:00 mx postfix`;
  const copy = (queueId, to, ...outcomes) => [
    `${stamp}/cleanup[1]: ${queueId}: message-id=<${messageId}>`,
    `${stamp}/qmgr[1]: ${queueId}: from=<${relay.mailsTo(to)[0].returnPath}>, size=9, nrcpt=1 (queue active)`,
    ...outcomes.map(
      (outcome) =>
        `${stamp}/smtp[1]: ${queueId}: to=<${to}>, relay=mx.example.com[192.0.2.1]:25, delay=0, delays=0/0/0/0, ${outcome}`,
    ),
  ];

  await api.ingest([
    ...copy(
      'A1B2C3D4E5',
      ann,
      'dsn=4.0.0, status=deferred (451 Later)',
      'dsn=2.0.0, status=sent (250 Ok)',
    ),
    ...copy('B1B2C3D4E5', bo, 'dsn=5.1.1, status=bounced (550 5.1.1 User unknown)'),
  ]);

  expect(await api.all(`${MESSAGES}?queue_id=B1B2C3D4E5`)).toMatchObject([{ id }]);
  expect(await api.all(MESSAGES)).toMatchObject([{ id, queue_ids: ['A1B2C3D4E5', 'B1B2C3D4E5'] }]);
  expect(await storiesOf(api, id)).toEqual({
    [ann]: ['accepted', 'processed', 'deferred', 'delivered'],
    [bo]: ['accepted', 'processed', 'bounced'],
  });
});

test("when the relay is a provider, its webhooks' events join the send's timeline", async () => {
  const { api } = await stack.tenant();
  const [ann, bo] = [someone(), someone()];
  const settings = { ...stack.settings, relayOutcome: 'log' };
  const following = await runServices([apiService], { ...stack, settings });
  const id = await send(new ApiClient(following.url, api.key), { to: [ann, bo] }).finally(() =>
    following.stop(),
  );
  await eventsOf(api, id, 'processed', 2);
  const told = (email, event, reason) => ({
    email,
    event,
    reason,
    timestamp: Math.floor(Date.now() / 1000) + 1,
    'smtp-id': relay.mailsTo(email)[0].messageId,
    sg_message_id: `id-for-${email.split('@')[0]}.filter`,
    sg_event_id: email + event,
  });

  await api.ok('POST', '/v1/ingest?format=sendgrid', [
    told(ann, 'processed'),
    told(ann, 'delivered'),
    told(bo, 'dropped', '550 5.1.1 Bounced Address'),
  ]);

  await api.settled();
  expect(await api.all(MESSAGES)).toMatchObject([{ id, from: { email: 'news@shop.example' } }]);
  expect(await storiesOf(api, id)).toEqual({
    [ann]: DELIVERED,
    [bo]: ['accepted', 'processed', 'rejected'],
  });
});
