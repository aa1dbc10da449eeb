import type { SearchResult } from '../../api/types';
import { withQuery } from '../../api/url';
import { keyIn, keysOf } from '../../text/tables';
import { FIELDS, type Field } from './fields';

const HOUR = 3_600_000;
/** No one types this, so a comma in a subject is only a comma. */
const DELIMITER = '\u001f';

const FAILURES = ['policy_rejection', 'generation_rejection', 'generation_failure'] as const;
const VISITS = ['open', 'amp_open', 'click', 'amp_click'] as const;
const UNSUBSCRIBES = ['link_unsubscribe', 'list_unsubscribe'] as const;

/** The kinds of event that can be shown. A first open's second result would only repeat it. */
export const SHOWS = {
  all: [
    'All',
    'injection',
    'delivery',
    'delay',
    'bounce',
    'out_of_band',
    'spam_complaint',
    ...FAILURES,
    ...VISITS,
    ...UNSUBSCRIBES,
  ],
  delivered: ['Delivered', 'delivery'],
  deferred: ['Deferred', 'delay'],
  bounced: ['Bounced', 'bounce', 'out_of_band'],
  // What the statistics count as `bounced`.
  bounced_in_band: ['Bounced in delivery', 'bounce'],
  rejected: ['Rejected', ...FAILURES],
  complained: ['Complained', 'spam_complaint'],
  engaged: ['Opened or clicked', ...VISITS],
} as const satisfies Record<string, [string, ...SearchResult['type'][]]>;

export const PERIODS = {
  any: ['Any time', Infinity],
  '1h': ['Last hour', HOUR],
  '24h': ['Last 24 hours', 24 * HOUR],
  '7d': ['Last 7 days', 7 * 24 * HOUR],
} as const;

export type Show = keyof typeof SHOWS;
export type Filters = Partial<Record<Field, string>>;

export interface Criteria {
  text: string;
  /** How the text is to be read, if that was chosen. */
  as?: Field;
  show: Show;
  when: keyof typeof PERIODS;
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
  return {
    text: text('q'),
    as: keyIn(FIELDS, text('as')),
    show: keyIn(SHOWS, text('show')) ?? 'all',
    when: keyIn(PERIODS, text('when')) ?? 'any',
    from: time('from'),
    to: time('to'),
    filters: Object.fromEntries(
      keysOf(FIELDS)
        .filter(text)
        .map((field) => [field, text(field)]),
    ),
  };
}

export function searchLink(
  query: Filters & Partial<Pick<Criteria, 'show' | 'from' | 'to'>>,
): string {
  return withQuery('/', query);
}

export function searchUrl(criteria: Criteria, perPage: number, now = Date.now()): string {
  const { show, when, from, to, filters } = criteria;
  const start = to ? 0 : Math.max(0, now - PERIODS[when][1]);
  return withQuery('/api/v1/events/message', {
    from: from ?? new Date(start).toISOString(),
    // Without an end the API leaves out the last minute, and a mail server's clock may run ahead.
    to: to ?? '9000-01-01T00:00:00Z',
    per_page: perPage,
    delimiter: DELIMITER,
    events: SHOWS[show].slice(1).join(DELIMITER),
    ...Object.fromEntries(keysOf(FIELDS).map((field) => [FIELDS[field][1], filters[field]])),
    messages: filters.message_id && withIdIn(filters.message_id).join(DELIMITER),
  });
}

/** SES makes a Message-ID of its own id, and only the id is stored. */
function withIdIn(messageId: string): string[] {
  const id = /^<?([\w-]{20,})@\S+$/.exec(messageId)?.[1];
  return id ? [messageId, id] : [messageId];
}
