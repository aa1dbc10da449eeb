// A short run with each kind of fault, and then the proof that its check can fail.
import { newId } from '@mailtrail/events';
import { KAFKA_START_LIMIT } from '@mailtrail/testing';
import { Webhook } from 'svix';
import { check } from './check';
import { isBroken } from './compare';
import { Dice } from './dice';
import { KINDS, planFaults } from './faults';
import { PLANTS } from './plant';
import { Trial } from './trial';
import { WebhookWitness } from './webhook-witness';

const SEED = Number(process.env.SEED ?? 1);
const RUN_LIMIT = 600_000;

const trial = new Trial(SEED);
let evidence;

beforeAll(() => trial.open(), KAFKA_START_LIMIT);
afterAll(() => trial.close());

const isOfDelivery = ({ before }) => before?.type === 'email.delivered';

/** What is wrong, by subject. */
function wrongsIn(found) {
  const broken = check(trial.ledger, found).filter(isBroken);
  return Object.fromEntries(broken.map((finding) => [finding.subject, finding]));
}

test(
  'through each kind of fault, nothing that was acknowledged is lost or counted twice',
  async () => {
    // First, so that the other faults fill the time for which a dead process's mail waits.
    const kills = ['sender-1', 'outreach-1', 'api-1'].map((target) => ({
      kind: 'kill -9 a service',
      target,
      downtime: 0,
      gap: 1000,
    }));
    await trial.run([...kills, ...planFaults(SEED, KINDS.length)], 12);
    evidence = await trial.evidence();

    expect(wrongsIn(evidence)).toEqual({});
    expect(new Set(trial.struck.map(({ kind }) => kind))).toEqual(new Set(KINDS));
    expect(evidence.messages.length).toBeGreaterThan(100);
    expect(new Set(trial.ledger.messages.map(({ legs }) => legs))).toEqual(new Set([1, 2, 3, 4]));
    // Later legs that came first, and hand-offs that were taken for deliveries.
    expect(evidence.formerIds.size).toBeGreaterThan(10);
    expect(evidence.corrections.filter(isOfDelivery).length).toBeGreaterThan(10);
    expect(new Set(trial.ledger.mails.map(({ kind }) => kind)).size).toBe(4);
    expect(trial.ledger.visits.length).toBeGreaterThan(5);
    expect(trial.witness.confirmed).toBeGreaterThan(100);
  },
  RUN_LIMIT,
);

const withoutFirst = (items) => items.slice(1);
const firstTwice = (items) => [items[0], ...items];
const without = (items, item) => items.filter((each) => each !== item);
/** Only an item about a message with one leg is owed exactly once, whatever the order was. */
const isPlain = (text) => text?.startsWith('mta');
const plainId = () => evidence.messages.find(({ messageId }) => isPlain(messageId)).id;
const plainHook = (all) => [...all].find(([, [{ data }]]) => data.email_id === plainId());

test.each([
  [
    'webhooks',
    'missing',
    'webhooks',
    (all) => new Map([...all].filter(([id]) => id !== plainHook(all)[0])),
  ],
  ['webhooks', 'surplus', 'webhooks', (all) => new Map([...all, ['whe_other', [...all][0][1]]])],
  [
    'published events',
    'missing',
    'published',
    (all) => all.filter((e) => e.email_id !== plainId()),
  ],
  ['ids of later legs', 'missing', 'formerIds', (all) => new Map([...all, ['em_gone', undefined]])],
  ['suppressions', 'missing', 'suppressions', withoutFirst],
  ['suppressions', 'surplus', 'suppressions', firstTwice],
  ['dead letters', 'missing', 'deadLetters', (all) => all.filter((l) => l.value !== all[0].value)],
  ['dead letters', 'surplus', 'deadLetters', (all) => [...all, { ...all[0], value: btoa('good') }]],
  ['messages by cursor', 'missing', 'polledMessages', (all) => without(all, plainId())],
  ['messages by cursor', 'surplus', 'polledMessages', (all) => [...all, plainId()]],
])('the check finds %s that are %s', (subject, side, field, falsify) => {
  const wrongs = wrongsIn({ ...evidence, [field]: falsify(evidence[field]) });

  expect(Object.keys(wrongs)).toEqual([subject]);
  expect(wrongs[subject][side]).not.toEqual([]);
});

const isOpen = ({ type }) => type === 'email.opened';
const again = (all, changes) => [...all, { ...all.at(-1), at: Date.now(), ...changes }];

test.each([
  [
    'mail that arrived',
    'missing',
    'arrivals',
    (all) => all.filter((a) => a.recipient !== all[0].recipient),
  ],
  ['mail that arrived', 'surplus', 'arrivals', again],
  ['Message-IDs of repeats', 'surplus', 'arrivals', (all) => again(all, { messageId: '<new>' })],
  ['sent messages', 'surplus', 'listed', (all) => [...all, 'em_second']],
  ['events of mail', 'missing', 'events', (all) => all.filter((event) => !isOpen(event))],
  ['webhooks of mail', 'missing', 'webhooks', (all) => new Map(withoutFirst([...all]))],
  ["identities' events", 'surplus', 'identityEvents', firstTwice],
])('the check of mail finds %s that are %s', (subject, side, field, falsify) => {
  const mail = { ...evidence.mail, [field]: falsify(evidence.mail[field]) };

  expect(wrongsIn({ ...evidence, mail })[subject][side]).not.toEqual([]);
});

test('the check finds deliveries whose corrections were not published', () => {
  const corrections = evidence.corrections.filter((each) => !isOfDelivery(each));

  const { surplus } = wrongsIn({ ...evidence, corrections })['published events'];

  expect(surplus).toContainEqual(expect.stringContaining(' email.delivered '));
});

test('the check finds a delivery webhook for mail that bounced behind a named relay', () => {
  const isBehindNamed = ({ status, provisional }) =>
    status === 'bounced' &&
    provisional.length > 0 &&
    provisional.every(({ type }) => type !== 'email.delivered');
  const { messageId, recipients } = trial.ledger.messages.find((m) =>
    m.recipients.some(isBehindNamed),
  );
  const { address, events } = recipients.find(isBehindNamed);
  const { id } = evidence.messages.find((each) => each.messageId === messageId);
  const [type, timestamp] = ['email.delivered', events.at(-1).at];
  const body = { type, timestamp, data: { email_id: id, recipient: address } };

  const wrongs = wrongsIn({
    ...evidence,
    webhooks: new Map([...evidence.webhooks, ['whe_', [body]]]),
  });

  expect(wrongs.webhooks.surplus).toEqual([`${messageId} ${address} ${type} ${timestamp}`]);
});

test('a webhook of an event that the API lacks is found to be ahead', async () => {
  const witness = new WebhookWitness(trial.api, new Dice(SEED, 'ahead'));
  witness.secret = trial.witness.secret;
  const id = newId('ev');
  const body = JSON.stringify({
    type: 'email.opened',
    data: { email_id: evidence.messages[0].id },
  });
  const now = new Date();
  const headers = {
    'webhook-id': id,
    'webhook-timestamp': String(Math.floor(now / 1000)),
    'webhook-signature': new Webhook(witness.secret).sign(id, now, body),
  };

  witness.respond({ id, body, headers, attempt: 1 });
  await witness.settled();

  const wrongs = wrongsIn({ ...evidence, notFound: witness.notFound });
  expect(wrongs['webhooks ahead of the API'].surplus).toEqual([`${id} email.opened`]);
});

test(
  'a loss and a double count that are planted in the cluster are found, and named',
  async () => {
    const [lost, doubled] = [await PLANTS.loss(trial), await PLANTS.double(trial)];

    const wrongs = wrongsIn(await trial.evidence());

    const of = ({ messageId }) => expect.stringContaining(`${messageId} `);
    const events = doubled.recipients.flatMap(({ events }) => events);
    for (const subject of ['events', 'webhooks']) {
      expect(wrongs[subject].missing).toContainEqual(of(lost));
      expect(wrongs[subject].surplus).toEqual(events.map(() => of(doubled)));
    }
    expect(wrongs.recipients.missing).toEqual([of(lost)]);
    expect(wrongs.statistics.surplus).toContain(`messages ${trial.ledger.messages.length + 1}`);
  },
  RUN_LIMIT,
);
