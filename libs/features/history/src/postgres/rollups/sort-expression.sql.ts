import { BOUNCE_TYPES } from '@mailtrail/events';
import { COUNTERS } from '../../rules/counts/counters';
import type { Sort } from '../../rules/counts/sorts';

const REACHED = 'greatest(delivered - taken_back, 0)';
const ATTEMPTS = 'delivered - taken_back + bounced + oob_bounces';
const ofReached = (count: string): string => `${count} / nullif(${REACHED}, 0)`;
const ofAttempts = (count: string): string =>
  `least(${count}, ${ATTEMPTS}) / nullif(${ATTEMPTS}, 0)`;

const EXPRESSIONS = new Map<string, string>([
  ...COUNTERS.map((name) => [name, name] as const),
  ...BOUNCE_TYPES.map((type) => [`bounces.${type}`, type] as const),
  ...BOUNCE_TYPES.map((type) => [`bounces.${type}_rate`, `${type} / nullif(bounced, 0)`] as const),
  ['effective_delivered', REACHED],
  ['all_bounces', 'bounced + oob_bounces'],
  ['delivery_rate', ofAttempts(REACHED)],
  ['bounce_rate', ofAttempts('bounced + oob_bounces')],
  ['complaint_rate', ofReached('complained')],
  ['open_rate', ofReached('unique_opens_non_prefetched')],
  ['click_rate', ofReached('unique_clicks')],
  ['unsubscribe_rate', ofReached('unsubscribes')],
]);

/** Groups are ranked in SQL, so that only the top ones leave the database. */
export function sortExpression(sort: Sort): string {
  const expression = EXPRESSIONS.get(sort);
  if (!expression) throw new Error(`the rollups cannot be sorted by ${sort}`);
  return expression;
}
