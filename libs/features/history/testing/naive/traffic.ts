// Random mail, drawn from few enough values that filters match and sightings contradict each other.
import {
  deriveId,
  EMAIL_EVENT_TYPES,
  REJECTION_REASONS,
  type Observation,
} from '@mailtrail/events';
import fc from 'fast-check';

/** The night on which Berlin's clocks go back. */
export const START = Date.parse('2026-10-24T17:00:00Z');
export const MINUTE = 60_000;

const oneOf = fc.constantFrom;
const maybe = <const T>(...values: T[]): fc.Arbitrary<T | undefined> => oneOf(undefined, ...values);

const facts = fc.record({
  from: maybe('news@Shop.example', 'help@mail.shop.example'),
  subject: maybe('Summer sale', 'summer_reading-list', '100% off v1.2'),
  category: maybe('transactional', 'marketing'),
  tags: fc.subarray([
    { name: 'plan', value: 'free' },
    { name: 'plan', value: 'paid' },
    { name: 'team', value: 'red' },
  ]),
  labels: fc.record({
    campaign_id: maybe('spring-launch', 'spring sale'),
    template_id: maybe('welcome_v1', 'receipt'),
    ip_pool: maybe('shared-eu', 'dedicated'),
    subaccount_id: maybe('1', '10'),
    transmission_id: maybe('t-1', 't-2'),
    ab_test_id: maybe('subject-test'),
    ab_test_version: maybe('1', '2'),
  }),
});

const sighting = fc.record({
  message: fc.nat(7),
  acceptedLate: oneOf(0, 0, 20),
  facts,
  type: oneOf(
    ...EMAIL_EVENT_TYPES,
    'email.delivered',
    'email.opened',
    'email.opened',
    'email.deferred',
  ),
  recipient: oneOf('ann@gmail.com', 'Ann@Gmail.com', 'bo@mail.firm.example', 'cy@yahoo.co.uk'),
  after: oneOf(0, 0.01, 1, 20, 50, 200, 420, 1500, 3000),
  failure: fc.record({
    bounce_type: oneOf('hard', 'soft', 'block'),
    bounce_class: oneOf(10, 22, 51),
    bounce_rule: maybe('login-required', 'account-quota'),
    enhanced_status: maybe('5.1.1', '4.2.2'),
    bounce_description: oneOf('550 No such user', '452 mailbox-full', 'user listed'),
    from_report: maybe(true),
  }),
  attempt: fc.record({
    sending_ip: maybe('192.0.2.1', '192.0.2.10'),
    remote_host: maybe('aspmx.l.google.com', 'mx.firm.example'),
  }),
  visit: fc.record({ country: maybe('DE', 'NP'), is_amp: maybe(true), is_prefetched: maybe(true) }),
  rejection_reason: oneOf(...REJECTION_REASONS),
  feedback_type: oneOf('abuse', 'fraud'),
});

export type RandomEvent = typeof sighting extends fc.Arbitrary<infer T> ? T : never;
export const traffic = fc.array(sighting, { minLength: 60, maxLength: 120 });

/** Only the sightings of the last message contradict each other in this, which makes it nobody's. */
function subaccountIn({ message, facts: { labels } }: RandomEvent): string | undefined {
  if (message === 7) return labels.subaccount_id;
  return labels.subaccount_id && ['1', '10', undefined][message % 3];
}

export function observationsOf(workspaceId: string, sightings: RandomEvent[]): Observation[] {
  return sightings.map((seen, index) => {
    const accepted = START + seen.message * 130 * MINUTE;
    const at = (minutes: number): string => new Date(accepted + minutes * MINUTE).toISOString();
    const details: Record<string, object> = {
      'email.deferred': { ...seen.attempt, ...seen.failure, from_report: undefined },
      'email.bounced': { ...seen.attempt, ...seen.failure },
      'email.out_of_band_bounce': seen.failure,
      'email.delivered': seen.attempt,
      'email.rejected': { rejection_reason: seen.rejection_reason },
      'email.opened': seen.visit,
      'email.clicked': seen.visit,
      'email.complained': { feedback_type: seen.feedback_type },
    };
    const labels = { ...seen.facts.labels, subaccount_id: subaccountIn(seen) };
    const observation: Observation = {
      workspace_id: workspaceId,
      email_id: deriveId('em', accepted, seen.message),
      message: { ...seen.facts, labels, accepted_at: at(seen.acceptedLate), queue_ids: [] },
      event: {
        id: deriveId('ev', accepted, index),
        type: seen.type,
        occurred_at: at(seen.acceptedLate + seen.after),
        recipient: seen.recipient,
        detail: details[seen.type] ?? {},
      },
    };
    return JSON.parse(JSON.stringify(observation)) as Observation;
  });
}
