// Mail waits in a backup, is sent, and the backup is restored.
import path from 'node:path';
import { freePort } from '@mailtrail/database';
import {
  ApiClient,
  eventually,
  KAFKA_START_LIMIT,
  removeFolder,
  runMailtrail,
  startDns,
  startMailtrail,
  temporaryFolder,
  TestKafka,
  TestRelay,
} from '@mailtrail/testing';
import { closedHours, Persona } from '../support/outreach';
import { ALLOW_LOOPBACK } from '../support/receivers';
import { reaches, send, someone, storiesOf } from '../support/sending';

let kafka, relay, dns, folder, env, server, api;

beforeAll(async () => {
  [kafka, dns] = await Promise.all([TestKafka.start(), startDns()]);
}, KAFKA_START_LIMIT);
beforeEach(async () => {
  [relay, folder] = [await TestRelay.start(), temporaryFolder()];
  env = {
    ...ALLOW_LOOPBACK,
    MAILTRAIL_DATA_DIR: path.join(folder, 'data'),
    MAILTRAIL_PORT: String(await freePort()),
    MAILTRAIL_API_KEY: 'a-key-for-the-test-of-restores',
    MAILTRAIL_SMTP_URL: relay.url,
    MAILTRAIL_SEND_RETRY_DELAYS: '200ms',
    MAILTRAIL_OUTREACH_RETRY_DELAY: '200ms',
    MAILTRAIL_DNS_SERVERS: dns.address,
    MAILTRAIL_CLAIM_GRACE: '1s',
  };
  api = new ApiClient(`http://127.0.0.1:${env.MAILTRAIL_PORT}`, env.MAILTRAIL_API_KEY);
});
afterEach(async () => {
  await Promise.all([server?.stop(), relay.stop()]);
  removeFolder(folder);
});
afterAll(() => Promise.all([kafka?.stop(), dns?.stop()]));

async function up() {
  server = startMailtrail(['up'], env);
  await server.prints(/running at/);
}
const mailtrail = (command, ...flags) =>
  runMailtrail([command, path.join(folder, 'backup'), ...flags], { env });
const timesSent = (...addresses) => addresses.map((each) => relay.mailsTo(each).length);

/** At the backup all three mails are queued or on the wire. By the stop, only `unsent` is still queued. */
async function backUpAndSend() {
  await up();
  const [customer, lead, unsent] = [someone(), someone(), someone()];
  const imapUrl = `imap://a:b@127.0.0.1:${await freePort()}`;
  const sales = await new Persona(api, { smtpUrl: relay.url, imapUrl: () => imapUrl }).create();
  await sales.addMailbox();
  const answers = [customer, lead].map((address) => relay.withholdAnswer(address));
  relay.refuse(unsent, ...Array(1000).fill('451 4.3.0 Try later'));
  const id = await send(api, { to: [customer, unsent] });
  const { convId } = await sales.send({ to: lead });
  await Promise.all([relay.mailTo(customer), relay.mailTo(lead)]);

  expect(await mailtrail('backup')).toMatchObject({ status: 0 });
  for (const answer of answers) answer();
  await sales.event('email.sent');
  await eventually(async () => expect((await storiesOf(api, id))[customer]).toContain('delivered'));
  await eventually(async () =>
    expect(await api.all('/v1/email/messages?status=delivered')).toHaveLength(1),
  );
  const { cursor } = await sales.get('/events');
  await server.stop();
  relay.refuse(unsent);
  return { id, sales, convId, cursor, customer, lead, unsent };
}

test('with Kafka, what was sent is not sent again, and what was not is', async () => {
  Object.assign(env, { MAILTRAIL_KAFKA_BROKERS: kafka.address, MAILTRAIL_KAFKA_PARTITIONS: '2' });
  const { id, sales, convId, cursor, customer, lead, unsent } = await backUpAndSend();
  expect(await mailtrail('restore', '--replace')).toMatchObject({ status: 0 });

  await kafka.crash('SIGTERM');
  await up();
  const fresh = someone();
  await send(api, { to: [fresh] });
  await relay.mailTo(fresh);
  expect(timesSent(customer, lead, unsent)).toEqual([1, 1, 0]);
  await kafka.resume();

  await reaches(api, id, 'delivered');
  await eventually(async () =>
    expect((await sales.get(`/conversations/${convId}`)).messages).toMatchObject([
      { messageId: relay.mailsTo(lead)[0].messageId.slice(1, -1) },
    ]),
  );
  expect(timesSent(customer, lead, unsent)).toEqual([1, 1, 1]);

  await sales.patch('/scheduling', closedHours());
  await sales.send({ to: someone() });
  const { events } = await sales.get(`/events?since=${cursor}`);
  expect(events.map(({ type }) => type)).toEqual(['email.queued']);
}, 150_000);

test('without Kafka, the restore asks, and can cancel what may have been sent', async () => {
  const { id, sales, customer, lead } = await backUpAndSend();

  expect(await mailtrail('restore', '--replace')).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/3 queued mails that may have been sent since.*--queued-mail/),
  });
  expect((await mailtrail('restore', '--replace', '--queued-mail', 'cancel')).stdout).toContain(
    'Cancelled 3 queued mails',
  );
  await up();

  await sales.event('email.cancelled', { reason: 'restored' });
  await eventually(async () => expect((await storiesOf(api, id))[customer]).toContain('rejected'));
  expect(timesSent(customer, lead)).toEqual([1, 1]);
});
