// Generated journeys, as their carriers would log them, and the truth about each recipient.
import {
  bounced,
  deferred,
  deliveryReport,
  mailgunRecord,
  removed,
  secondsOn,
  sendgridRecord,
  sent,
  sesRecord,
  submitted,
} from '@mailtrail/testing';
import fc from 'fast-check';

const recipient = fc.record({
  // Few, so that one address has both bounces and deliveries.
  address: fc.constantFrom(...['ann', 'bo', 'cy', 'di'].map((name) => `${name}@example.com`)),
  hosts: fc.integer({ min: 1, max: 3 }),
  provider: fc.constantFrom(undefined, 'ses', 'sendgrid', 'mailgun'),
  bounces: fc.boolean(),
  hasNotice: fc.boolean(),
  /** Which of its hosts defer it, one bit for each. */
  deferrals: fc.integer({ min: 0, max: 7 }),
});

/** Each message has some recipients, and each of those has from one to four legs. */
export const journeyPlans = fc.array(
  fc.uniqueArray(recipient, { minLength: 1, selector: ({ address }) => address }),
  { minLength: 6, maxLength: 10 },
);

type Plan = typeof recipient extends fc.Arbitrary<infer Value> ? Value : never;

export interface JourneyLogs {
  /** Each server's lines, in the order in which it wrote them. */
  logs: string[][];
  /** Providers' records and bounce mail, which have no order. */
  records: string[];
  /** For each recipient: its Message-ID, address, status, legs and deferrals. */
  truth: string[];
  suppressed: string[];
}

const NO_SUCH_USER = '550 5.1.1 User unknown';
const SMTP_HOSTS = {
  ses: 'email-smtp.eu-west-1.amazonaws.com',
  sendgrid: 'smtp.sendgrid.net',
  mailgun: 'smtp.mailgun.org',
};

export function journeyLogs(messages: Plan[][]): JourneyLogs {
  const logs: string[][] = [[], [], []];
  const [records, truth]: [string[], string[]] = [[], []];
  const lastBounced = new Map<string, boolean>();

  for (const [serial, plans] of messages.entries()) {
    const messageId = `m${serial}@shop.example`;
    // Every host gives out the same few short ids again and again.
    const idAt = (place: number): string => `A1B2C${(serial + place) % 3}`;
    for (const [place, log] of logs.entries()) {
      const here = plans.filter(({ hosts }) => hosts > place);
      if (here.length === 0) continue;
      const [id, said] = [idAt(place), { host: `host${place}`, at: 60 * serial + 2 * place }];
      const done = { ...said, at: said.at + 2 };
      log.push(...submitted(id, { ...said, messageId }));
      for (const { address, deferrals } of here) {
        if (deferrals & (1 << place)) log.push(deferred(id, address, { ...said, at: said.at + 1 }));
      }
      for (const plan of here) {
        const { address, hosts, provider, bounces } = plan;
        const handOff = (host: string, text: string): string =>
          sent(id, address, { ...done, relay: `${host}[192.0.2.1]:25`, text });
        if (hosts > place + 1) {
          log.push(
            handOff(`host${place + 1}.shop.example`, `250 Ok: queued as ${idAt(place + 1)}`),
          );
        } else if (provider) {
          const { reply, told } = providerLeg(plan, serial, done.at);
          log.push(handOff(SMTP_HOSTS[provider], reply));
          records.push(...told.map((record) => JSON.stringify(record)));
        } else {
          log.push((bounces ? bounced : sent)(id, address, done));
        }
      }
      log.push(removed(id, done));
    }

    for (const { address, hosts, provider, bounces, hasNotice, deferrals } of plans) {
      if (bounces && hasNotice)
        records.push(deliveryReport(address, { messageId, at: 60 * serial + 20 }));
      const deferred = [0, 1, 2].filter((place) => place < hosts && deferrals & (1 << place));
      const legs = hosts + Number(provider !== undefined);
      truth.push(
        [messageId, address, bounces ? 'bounced' : 'delivered', legs, deferred.length].join(),
      );
      lastBounced.set(address, bounces);
    }
  }
  const suppressed = [...lastBounced].filter(([, bounces]) => bounces).map(([address]) => address);
  return { logs, records, truth: truth.sort(), suppressed: suppressed.sort() };
}

function providerLeg(
  { address, provider, bounces }: Plan,
  serial: number,
  at: number,
): { reply: string; told: object[] } {
  const [header, name] = [`m${serial}@shop.example`, `${serial}${address.slice(0, 2)}`];
  const after = at + 1;
  if (provider === 'ses') {
    const messageId = `0102019eb1675600-${name}-000000`;
    const mail = { messageId, timestamp: secondsOn(at), destination: [address] };
    const bouncedRecipients = [{ emailAddress: address, diagnosticCode: NO_SUCH_USER }];
    const outcome = bounces
      ? sesRecord('Bounce', { after, bounceType: 'Permanent', bouncedRecipients }, mail)
      : sesRecord('Delivery', { after, recipients: [address] }, mail);
    return { reply: `250 Ok ${messageId}`, told: [sesRecord('Send', {}, mail), outcome] };
  }
  if (provider === 'sendgrid') {
    const id = name.padEnd(22, 'x');
    const names = { email: address, sg_message_id: `${id}.recvd-1.0`, 'smtp-id': `<${header}>` };
    const outcome = sendgridRecord(bounces ? 'bounce' : 'delivered', {
      ...names,
      after,
      reason: NO_SUCH_USER,
    });
    return {
      reply: `250 Ok: queued as ${id}`,
      told: [sendgridRecord('processed', { ...names, after: at }), outcome],
    };
  }
  const names = { recipient: address, message: { headers: { 'message-id': header } } };
  const failure = { severity: 'permanent', 'delivery-status': { message: NO_SUCH_USER } };
  const outcome = mailgunRecord(bounces ? 'failed' : 'delivered', {
    ...names,
    after,
    ...(bounces && failure),
  });
  return {
    reply: '250 Great success',
    told: [mailgunRecord('accepted', { ...names, after: at }), outcome],
  };
}
