import { BOUNCE_TYPES } from '@mailtrail/events';

/** The columns of a rollup that add up. */
export const COUNTERS = [
  'sends',
  'accepted',
  'processed',
  'deferred',
  'delivered',
  'bounced',
  ...BOUNCE_TYPES,
  'rejected',
  'oob_bounces',
  'complained',
  'opens',
  'opens_non_prefetched',
  'unique_opens',
  'unique_opens_non_prefetched',
  'clicks',
  'unique_clicks',
  'unsubscribes',
  // Recipients with a late bounce: at the time of that, and at the time of their delivery.
  'late_bounces',
  'taken_back',
] as const;
export type Counter = (typeof COUNTERS)[number];
export type Counts = Record<Counter, number>;

/** These count a recipient once in a day or an hour, as `measureEvent` has it. */
export const DISTINCT_COUNTERS: Counter[] = [
  'deferred',
  'delivered',
  'taken_back',
  'rejected',
  'complained',
  'unique_opens',
  'unique_opens_non_prefetched',
  'unique_clicks',
];

/** The figures that can count recipients. */
export const FIGURES = [
  'accepted',
  'processed',
  'deferred',
  'delivered',
  'effective_delivered',
  'bounced',
  ...BOUNCE_TYPES.map((type) => `bounces.${type}` as const),
  'oob_bounces',
  'all_bounces',
  'rejected',
  'complained',
  'unique_opens',
  'unique_opens_non_prefetched',
  'unique_clicks',
] as const;
export type Figure = (typeof FIGURES)[number];

export const NO_COUNTS = Object.fromEntries(COUNTERS.map((counter) => [counter, 0])) as Counts;

export const STAGES = ['processing', 'delivery', 'total'] as const;
export type Stage = (typeof STAGES)[number];
/** The column of each stage's latencies. */
export const HISTOGRAMS = STAGES.map((stage) => `${stage}_ms`);

/** Every time zone's hours and days are whole quarters of an hour. UTC days are kept ready too. */
export const GRAINS = { quarter: 900_000, day: 86_400_000 };
export type Grain = keyof typeof GRAINS;
