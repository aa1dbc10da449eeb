// Generated mail with every kind of fate, as JSON events.
import { secondsOn } from '@mailtrail/testing';
import fc from 'fast-check';

const HOUR = 3600;
const DAY = 24 * HOUR;

type Step = [type: string, secondsLater: number, fields?: object];

const said = (response: string): object => ({ response });
const DELIVERY: Step = ['delivered', 2, said('250 2.0.0 OK')];
const FULL = said('452 4.2.2 Mailbox full');
const UNKNOWN = said('550 5.1.1 User unknown');
const AWAY = { response: 'Out of office', bounce_class: 60 };
const AT_RELAY = { remote_host: 'email-smtp.eu-west-1.amazonaws.com' };

const FATES = {
  delivered: [DELIVERY],
  read: [DELIVERY, ['opened', HOUR], ['clicked', HOUR], ['opened', DAY]],
  complained: [DELIVERY, ['complained', HOUR]],
  away: [DELIVERY, ['out_of_band_bounce', 60, AWAY]],
  bouncedLater: [DELIVERY, ['out_of_band_bounce', DAY, UNKNOWN]],
  bouncedLaterTwice: [
    DELIVERY,
    ['out_of_band_bounce', HOUR, said('552 5.2.2 Mailbox full')],
    ['out_of_band_bounce', DAY, UNKNOWN],
  ],
  bounced: [['bounced', 2, UNKNOWN]],
  blocked: [['bounced', 2, said('554 5.7.1 Listed by Spamhaus')]],
  deliveredAtLast: [
    ['deferred', 2, said('451 4.7.1 Greylisted')],
    ['deferred', 60, FULL],
    ['deferred', DAY, FULL],
    ['delivered', DAY + 60],
  ],
  stillDeferred: [
    ['deferred', 2, FULL],
    ['deferred', DAY, FULL],
  ],
  refusedByRelay: [
    [
      'deferred',
      2,
      { ...AT_RELAY, ...said('454 Throttling failure: Daily message quota exceeded') },
    ],
    [
      'bounced',
      60,
      { ...AT_RELAY, ...said('554 Message rejected: Sending paused for this account.') },
    ],
  ],
  rejected: [['rejected', 1, { rejection_reason: 'policy_rejection' }]],
  pending: [['processed', 1]],
} satisfies Record<string, Step[]>;

export type Fate = keyof typeof FATES;

const surroundings = fc.record({
  domain: fc.constantFrom('gmail.com', 'outlook.com', 'uni.example'),
  ip: fc.constantFrom('192.0.2.1', '192.0.2.2'),
});

export interface MixedTraffic {
  records: string[];
  fates: Fate[];
}

/**
 * Messages of three recipients, with each fate equally often. They are accepted on both sides of
 * 18:15 UTC on 10 June 2026, which is midnight in Kathmandu.
 */
export function mixedTraffic(timesEach: number): MixedTraffic {
  const fates = Array.from({ length: timesEach }, () => Object.keys(FATES) as Fate[]).flat();
  const records = fc.sample(surroundings, fates.length).flatMap(({ domain, ip }, index) => {
    const serial = Math.floor(index / 3);
    const accepted = 6 * HOUR + (serial % 2) * 1200;
    const message = {
      id: `order-${serial}`,
      from: 'shop@shop.example',
      subject: `Order ${serial}`,
      accepted_at: secondsOn(accepted),
    };
    const steps: Step[] = FATES[fates[index] ?? 'delivered'];
    return steps.map(([type, later, fields]) =>
      JSON.stringify({
        type: `email.${type}`,
        timestamp: secondsOn(accepted + later),
        recipient: `person${index}@${domain}`,
        message,
        ...(['deferred', 'delivered', 'bounced'].includes(type) && { sending_ip: ip }),
        ...fields,
      }),
    );
  });
  return { records, fates };
}
