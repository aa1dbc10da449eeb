// What the groups of a breakdown can be ranked by.
import { BOUNCE_TYPES } from '@mailtrail/events';

export const BOUNCE_SORTS = [
  'bounced',
  'all_bounces',
  ...BOUNCE_TYPES.map((type) => `bounces.${type}` as const),
] as const;

export const VISIT_SORTS = [
  'opens',
  'opens_non_prefetched',
  'unique_opens',
  'unique_opens_non_prefetched',
  'clicks',
  'unique_clicks',
] as const;

export const ATTEMPT_SORTS = [
  'delivered',
  'effective_delivered',
  'complained',
  'deferred',
  ...BOUNCE_SORTS,
  ...BOUNCE_TYPES.map((type) => `bounces.${type}_rate` as const),
  'delivery_rate',
  'bounce_rate',
  'complaint_rate',
] as const;

export const PROVIDER_SORTS = [
  ...ATTEMPT_SORTS,
  ...VISIT_SORTS,
  'unsubscribes',
  'open_rate',
  'click_rate',
  'unsubscribe_rate',
] as const;

export const SORTS = [...PROVIDER_SORTS, 'processed', 'rejected', 'oob_bounces'] as const;
export type Sort = (typeof SORTS)[number];
