// What a figure is counted over. The statistics and the list behind the figure both get it from here.
import type { Query } from '../../api/url';
import { timeZone } from '../../text/format';
import { searchLink } from '../search/criteria';
import type { Field, Figure, Filters } from '../search/fields';
import type { Instants, Span } from './span';

/** The filters that the statistics take. */
export const FOCUS_FIELDS = [
  'recipient_domain',
  'mailbox_provider',
  'sending_ip',
  'sending_domain',
  'category',
  'template',
  'tag',
  'subaccount_id',
] as const satisfies Field[];

export interface Scope extends Instants {
  filters: Filters;
  /** The instant from which all counted mail can still be listed, if some has expired. */
  completeFrom: string | null;
}

export function statsQuery({ first, last }: Span, filters: Filters): Query {
  return { from: first, to: last, timezone: timeZone(), count: 'recipients', ...filters };
}

export function isListable({ from, completeFrom }: Scope): boolean {
  return completeFrom === null || Date.parse(from) >= Date.parse(completeFrom);
}

/** The list with just the recipients that a figure counts, if there is one. */
export function linkOf(scope: Scope, figure: Figure, value: number): string | undefined {
  if (value === 0 || !isListable(scope)) return undefined;
  const { from, to, filters } = scope;
  return searchLink({ from, to, filters: { counted_as: [figure], ...filters } });
}

const BEFORE_ATTEMPT: Figure[] = ['accepted', 'rejected'];
const AFTER_DELIVERY: Figure[] = ['complained', 'unique_opens_non_prefetched'];

/** A provider is known from the first attempt on, and a sending IP only for the attempts. */
export function isCountedUnder(filters: Filters, figure: Figure): boolean {
  if (filters.sending_ip) return ![...BEFORE_ATTEMPT, ...AFTER_DELIVERY].includes(figure);
  return !filters.mailbox_provider || !BEFORE_ATTEMPT.includes(figure);
}
