import { withQuery, type Query } from '../../api/url';
import { keyIn, keysOf } from '../../text/tables';
import { FIELDS, filtersIn, type Filters } from './fields';
import { queryOfTab, TABS, type Tab } from './tabs';

const HOUR = 3_600_000;

export const PERIODS = {
  '1h': ['Last hour', HOUR],
  '24h': ['Last 24 hours', 24 * HOUR],
  '7d': ['Last 7 days', 7 * 24 * HOUR],
  '30d': ['Last 30 days', 30 * 24 * HOUR],
} as const;

/** A search, as the page's address holds it. */
export interface Criteria {
  q?: string;
  show: Tab;
  when?: keyof typeof PERIODS;
  /** These two replace `when`. The second is exclusive. */
  from?: string;
  to?: string;
  filters: Filters;
}

/** Passes over whatever makes no sense, since anyone can edit an address. */
export function criteriaOf(params: URLSearchParams): Criteria {
  const text = (name: string): string => params.get(name)?.trim() ?? '';
  const time = (name: string): string | undefined =>
    /^\d{4}-/.test(text(name)) && Date.parse(text(name)) >= 0
      ? new Date(text(name)).toISOString()
      : undefined;
  const [from, to] = [time('after'), time('before')];
  return {
    q: text('q') || undefined,
    show: keyIn(TABS, text('show')) ?? 'all',
    when: (from ?? to) ? undefined : keyIn(PERIODS, text('when')),
    from,
    to,
    filters: filtersIn(params, keysOf(FIELDS)),
  };
}

export function searchLink({ q, show, when, from, to, filters }: Partial<Criteria>): string {
  return withQuery('/', {
    q,
    show: show === 'all' ? undefined : show,
    ...filters,
    when,
    after: from,
    before: to,
  });
}

export function isNarrowed(criteria: Criteria): boolean {
  return searchLink(criteria) !== searchLink({ q: criteria.q });
}

/** Whether the times are those of an event that is asked for, and not of the mail's acceptance. */
export function isAboutEvent({ filters }: Criteria): boolean {
  return !!(filters.counted_as ?? filters.had);
}

export function startOf({ when, from }: Criteria, now = Date.now()): string | undefined {
  return when ? new Date(now - PERIODS[when][1]).toISOString() : from;
}

/** The API's parameters. */
export function queryOf(criteria: Criteria, now = Date.now()): Query {
  const { q, show, to, filters } = criteria;
  const start = startOf(criteria, now);
  return {
    q,
    ...queryOfTab(show),
    ...filters,
    ...(isAboutEvent(criteria)
      ? { occurred_after: start, occurred_before: to }
      : { created_after: start, created_before: to }),
  };
}
