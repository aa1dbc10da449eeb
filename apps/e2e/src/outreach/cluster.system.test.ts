// Two copies of the outreach service on Kafka, and the API in a process of its own.
import {
  eventually,
  KAFKA_START_LIMIT,
  startDns,
  TestDovecot,
  TestRelay,
} from '@mailtrail/testing';
import { Cluster } from '../support/cluster';
import { closedHours, mailFrom, Persona } from '../support/outreach';
import { ALLOW_LOOPBACK } from '../support/receivers';
import { someone } from '../support/sending';

let cluster, relay, dovecot, dns, server, copies, sales;

beforeAll(async () => {
  [cluster, relay, dovecot, dns] = await Promise.all([
    Cluster.start(),
    TestRelay.start(),
    TestDovecot.start(),
    startDns(),
  ]);
  Object.assign(cluster.env, ALLOW_LOOPBACK, {
    MAILTRAIL_DNS_SERVERS: dns.address,
    MAILTRAIL_OUTREACH_POLL_INTERVAL: '500ms',
    MAILTRAIL_CLAIM_GRACE: '3s',
  });
  [server, ...copies] = await cluster.serve('api', 'outreach', 'outreach');
}, KAFKA_START_LIMIT);
beforeEach(async () => {
  sales = await new Persona(server.api, {
    smtpUrl: relay.url,
    imapUrl: (user) => dovecot.url(user),
  }).create();
  // A zone in which it is about noon, so that no day ends during the test.
  const offset = 12 - new Date().getUTCHours();
  const timezone = `${offset < 0 ? '-' : '+'}${String(Math.abs(offset)).padStart(2, '0')}:00`;
  await sales.patch('/scheduling', { timezone });
});
afterAll(async () => {
  await cluster?.stop();
  await Promise.all([relay, dovecot, dns].map((each) => each?.stop()));
});

const sentFrom = ({ address }) => relay.received.filter(({ returnPath }) => returnPath === address);

test('under concurrent sends a reader misses and repeats nothing, and no cap is exceeded', async () => {
  const boxes = await Promise.all([5, 10, 15].map((dailyCap) => sales.addMailbox({ dailyCap })));
  const [queued, sent, received] = [40, 30, 3];
  const seen = [];
  const reading = (async () => {
    for (let since = 0; seen.length < queued + sent + received;) {
      const { events, cursor } = await sales.get(`/events?since=${since}&limit=7&timeoutMs=25000`);
      seen.push(...events);
      since = cursor;
    }
  })();

  await Promise.all([
    ...Array.from({ length: queued }, () => sales.send({ to: someone() })),
    ...boxes.map(({ address }) => dovecot.deliver(address, mailFrom(someone(), 'Hello.'))),
    reading,
  ]);

  await eventually(async () => {
    const resting = await cluster.postgres.database.query(
      `SELECT FROM identities WHERE dispatch_at > now() + interval '1 h'`,
    );
    expect(resting).toHaveLength(1);
  });
  expect(seen.map(({ seq }) => seq)).toEqual(seen.map((_, index) => index + 1));
  expect(await sales.events()).toEqual(seen);
  expect(boxes.map((box) => sentFrom(box).length)).toEqual([5, 10, 15]);
});

test('the gap holds across copies and mailboxes', async () => {
  await Promise.all([sales.addMailbox(), sales.addMailbox(), sales.addMailbox()]);
  await sales.patch('/scheduling', { minGapSeconds: 1 });
  const times = [];
  relay.beforeAnswer = async () => void times.push(Date.now());

  await Promise.all([1, 2, 3].map(() => sales.deliver({ to: someone() })));

  expect(Math.min(times[1] - times[0], times[2] - times[1])).toBeGreaterThanOrEqual(1000);
});

test('timers and queued sends survive kill -9 and fire once; only an unanswered mail is repeated', async () => {
  const box = await sales.addMailbox();
  const { convId } = await sales.deliver({ to: someone(), noReplyEventAfter: '3s' });
  relay.beforeAnswer = () => new Promise(() => {});
  const [inFlight, waiting] = [someone(), someone()];
  await sales.send({ to: inFlight });
  await sales.send({ to: waiting });
  await relay.mailTo(inFlight);

  await Promise.all(copies.map(({ child }) => child.stop('SIGKILL')));
  relay.beforeAnswer = () => Promise.resolve();
  await cluster.serve('outreach', 'outreach');

  await sales.event('email.no_reply', { convId });
  for (const recipient of [inFlight, waiting]) await sales.event('email.sent', { recipient });
  expect(await sales.events('email.sent,email.no_reply')).toHaveLength(4);
  expect(sentFrom(box)).toHaveLength(4);
  const [once, again] = relay.mailsTo(inFlight);
  expect(again.messageId).toBe(once.messageId);
});

test('a server that is stopping answers its waiting readers', async () => {
  const waiting = sales.get('/events?timeoutMs=25000&types=email.sent');
  await sales.patch('/scheduling', closedHours());
  await sales.events();
  const started = Date.now();

  expect(await server.child.stop()).toBe(0);
  expect(await waiting).toMatchObject({ events: [] });
  expect(Date.now() - started).toBeLessThan(20_000);
});
