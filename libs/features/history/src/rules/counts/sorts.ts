import { BOUNCE_TYPES, type BounceType } from '@mailtrail/events';

const ofAttempts = (count: string): string =>
  `least(${count}, delivered + bounced) / nullif(delivered + bounced, 0)`;
const REACHED = 'greatest(delivered - oob_bounces, 0)';
const ofReached = (count: string): string => `${count} / nullif(${REACHED}, 0)`;
const asIs = <Name extends string>(...names: Name[]): Record<Name, string> =>
  Object.fromEntries(names.map((name): [Name, string] => [name, name])) as Record<Name, string>;
const byBounceType = <Suffix extends string>(
  suffix: Suffix,
  text: (type: string) => string,
): Record<`bounces.${BounceType}${Suffix}`, string> =>
  Object.fromEntries(
    BOUNCE_TYPES.map((type) => [`bounces.${type}${suffix}`, text(type)]),
  ) as Record<`bounces.${BounceType}${Suffix}`, string>;

export const BOUNCE_SORTS = { ...asIs('bounced'), ...byBounceType('', (type) => type) };

export const VISIT_SORTS = asIs(
  'opens',
  'opens_non_prefetched',
  'unique_opens',
  'unique_opens_non_prefetched',
  'clicks',
  'unique_clicks',
);

export const ATTEMPT_SORTS = {
  ...asIs('delivered', 'complained', 'deferred'),
  ...BOUNCE_SORTS,
  ...byBounceType('_rate', (type) => `${type} / nullif(bounced, 0)`),
  delivery_rate: ofAttempts(REACHED),
  bounce_rate: ofAttempts('bounced + oob_bounces'),
  complaint_rate: ofReached('complained'),
};

export const PROVIDER_SORTS = {
  ...ATTEMPT_SORTS,
  ...VISIT_SORTS,
  ...asIs('unsubscribes'),
  open_rate: ofReached('unique_opens_non_prefetched'),
  click_rate: ofReached('unique_clicks'),
  unsubscribe_rate: ofReached('unsubscribes'),
};

/** What groups can be ranked by, in SQL, so that only the top ones leave the database. */
export const SORTS = { ...PROVIDER_SORTS, ...asIs('processed', 'rejected', 'oob_bounces') };
export type Sort = keyof typeof SORTS;
