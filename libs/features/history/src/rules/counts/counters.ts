import { BOUNCE_TYPES, type BounceType } from '@mailtrail/events';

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
  'late_bounces',
] as const;
export type Counter = (typeof COUNTERS)[number];
export type Counts = Record<Counter, number>;

/** These count a recipient once in a day or an hour, as `measureEvent` has it. */
export const DISTINCT_COUNTERS: Counter[] = [
  'deferred',
  'delivered',
  'rejected',
  'complained',
  'unique_opens',
  'unique_opens_non_prefetched',
  'unique_clicks',
];

const byBounceType = Object.fromEntries(BOUNCE_TYPES.map((type) => [`bounces.${type}`, [type]]));

/** The figures that can count recipients, each with the counters that it then adds up. */
export const FIGURES = {
  accepted: ['accepted'],
  processed: ['processed'],
  deferred: ['deferred'],
  delivered: ['delivered'],
  bounced: ['bounced'],
  ...(byBounceType as Record<`bounces.${BounceType}`, BounceType[]>),
  oob_bounces: ['late_bounces'],
  all_bounces: ['bounced', 'late_bounces'],
  rejected: ['rejected'],
  complained: ['complained'],
  unique_opens: ['unique_opens'],
  unique_opens_non_prefetched: ['unique_opens_non_prefetched'],
  unique_clicks: ['unique_clicks'],
} as const satisfies Record<string, readonly Counter[]>;
export type Figure = keyof typeof FIGURES;

export const NO_COUNTS = Object.fromEntries(COUNTERS.map((counter) => [counter, 0])) as Counts;

export const STAGES = ['processing', 'delivery', 'total'] as const;
export type Stage = (typeof STAGES)[number];
/** The column of each stage's latencies. */
export const HISTOGRAMS = STAGES.map((stage) => `${stage}_ms`);

/** Every time zone's hours and days are whole quarters of an hour. UTC days are kept ready too. */
export const GRAINS = { quarter: 900_000, day: 86_400_000 };
export type Grain = keyof typeof GRAINS;
