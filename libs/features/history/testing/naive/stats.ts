import { domainIn, type Fact } from './fold';

const ATTEMPT = /deferred|delivered|email.bounced/;
export const atRelay = (fact: Fact): boolean => /^account-/.test(fact.detail.bounce_rule ?? '');
const atProvider = (fact: Fact): boolean =>
  !/accepted|processed|rejected|out_of_band/.test(fact.type) && !atRelay(fact);

/** For each breakdown, the rows that an event counts in. */
export const GROUPS: Record<string, (fact: Fact) => (string | false | null | undefined)[]> = {
  tags: (f) => f.message.tags.map(({ name, value }) => `${name}:${value}`),
  categories: (f) => [f.message.category ?? 'marketing'],
  'sending-domains': (f) => [domainIn(f.message.from)],
  'recipient-domains': (f) => [!atRelay(f) && domainIn(f.address)],
  templates: (f) => [f.message.labels?.template_id],
  subaccounts: (f) => [f.message.labels?.subaccount_id],
  'sending-ips': (f) => [ATTEMPT.test(f.type) && f.detail.sending_ip],
  'mailbox-providers': (f) => [atProvider(f) && f.mailbox_provider.toLowerCase()],
  'mailbox-provider-regions': (f) => [
    atProvider(f) && f.mailbox_provider_region && f.mailbox_provider.toLowerCase(),
  ],
  locations: (f) => [f.detail.country],
  'bounce-codes': (f) => [f.type === 'email.bounced' && (f.detail.enhanced_status ?? 'unknown')],
  'complaint-types': (f) => [f.detail.feedback_type],
};

/** The day or the hour that a zone's clocks showed, as text. The offset tells a repeated hour apart. */
export function localBucket(timeZone: string, grain: 'day' | 'hour'): (time: string) => string {
  const hour = grain === 'hour' && ({ hour: '2-digit', timeZoneName: 'longOffset' } as const);
  const format = new Intl.DateTimeFormat('sv', {
    timeZone,
    year: 'numeric',
    month: '2-digit',
    day: '2-digit',
    ...hour,
  });
  return (time) => format.format(new Date(time));
}

export function naiveCounts(
  facts: Fact[],
  bucketOf: (time: string) => string,
): Record<string, number> {
  const of = (...types: string[]): Fact[] =>
    facts.filter((f) => types.includes(f.type.slice('email.'.length)));
  const distinct = (some: Fact[]): number =>
    new Set(some.map((f) => f.recipientId + bucketOf(f.occurred_at))).size;
  const bounces = (type: string): number =>
    of('bounced').filter((f) => f.detail.bounce_type === type).length;
  const byPeople = of('opened').filter((f) => !f.detail.is_prefetched);
  return {
    accepted: of('accepted').filter((f) => !isSuppressed(f)).length,
    processed: of('processed').length,
    deferred: distinct(of('deferred')),
    delivered: distinct(of('delivered')),
    bounced: of('bounced').length,
    hard: bounces('hard'),
    soft: bounces('soft'),
    block: bounces('block'),
    rejected: distinct(of('rejected')),
    oob_bounces: of('out_of_band_bounce').length,
    complained: distinct(of('complained')),
    opens: of('opened').length,
    opens_non_prefetched: byPeople.length,
    unique_opens: distinct(of('opened')),
    unique_opens_non_prefetched: distinct(byPeople),
    clicks: of('clicked').length,
    unique_clicks: distinct(of('clicked')),
    unsubscribes: of('unsubscribed', 'list_unsubscribed').length,
  };
}

function isSuppressed({ timeline }: Fact): boolean {
  const outcome = timeline.find(({ type }) => /delivered|email.bounced|rejected/.test(type));
  const hasComplained = timeline.some(({ type }) => type === 'email.complained');
  return !hasComplained && outcome?.detail.rejection_reason === 'recipient_suppressed';
}

/** The exact percentile of the time from acceptance to the first delivery. */
export function naiveLatency(facts: Fact[], percent: number): number | undefined {
  const first = (fact: Fact, wanted: string): Fact['timeline'][number] | undefined =>
    fact.timeline.find(({ type }) => type === wanted);
  const times = facts
    .filter((fact) => first(fact, 'email.delivered')?.id === fact.id)
    .map(
      (fact) =>
        Date.parse(fact.occurred_at) - Date.parse(first(fact, 'email.accepted')?.occurred_at ?? ''),
    )
    .sort((a, b) => a - b);
  return times[Math.ceil((times.length * percent) / 100) - 1];
}
