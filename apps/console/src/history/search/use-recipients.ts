import { useQueries, type UseInfiniteQueryResult } from '@tanstack/react-query';
import { usePages } from '../../api/queries';
import { get } from '../../api/request';
import type { FoundRecipient, FoundRecipientPage, Recipient } from '../../api/types';
import { withQuery, type Query } from '../../api/url';
import { keysOf } from '../../text/tables';
import { queryOf, type Criteria } from './criteria';
import { queryOfTab, STATES, statusesOf, type State, type Tab } from './tabs';

export const RECIPIENTS = '/v1/email/recipients';

export interface Found {
  rows: FoundRecipient[];
  total: number;
  isIndexing: boolean;
}

export type FoundList = UseInfiniteQueryResult<Found>;

export function useRecipients(
  criteria: Criteria,
  options?: Parameters<typeof usePages>[1],
): FoundList {
  return usePages<{ page: FoundRecipientPage; next?: string }, Found>(
    {
      key: [RECIPIENTS, criteria],
      // Each page is named by its whole URL, so that "the last hour" is the same for all of them.
      read: async (next, signal) => {
        const url = next || withQuery(RECIPIENTS, { ...queryOf(criteria), limit: 50 });
        const page = await get<FoundRecipientPage>(url, { signal });
        return { page, next: page.next_cursor ? after(url, page.next_cursor) : undefined };
      },
      next: ({ next }) => next,
      select: (pages) => ({
        rows: pages.flatMap(({ page }) => page.data),
        total: pages[0]?.page.total_count ?? 0,
        isIndexing: pages.some(({ page }) => page.is_indexing),
      }),
    },
    options,
  );
}

function after(url: string, cursor: string): string {
  const params = new URLSearchParams(url.slice(RECIPIENTS.length));
  params.set('starting_after', cursor);
  return `${RECIPIENTS}?${params}`;
}

export type StatusCounts = Record<Recipient['status'] | 'bounced_later', number>;

/**
 * How many of some recipients each tab holds. Their counts do not say which statuses the late
 * bounces are under, so if there are any, the server counts the other tabs.
 */
export function useTabCounts(scope: Query, counts: StatusCounts): Partial<Record<Tab, number>> {
  const states = keysOf(STATES);
  const byStatus = (state: State): number =>
    statusesOf(state).reduce((sum, status) => sum + counts[status], 0);
  const doubtful = states.filter(
    (state) => counts.bounced_later > 0 && state !== 'bounced' && byStatus(state) > 0,
  );
  const totals = useQueries({
    queries: doubtful.map((state) => {
      const url = withQuery(RECIPIENTS, { ...scope, ...queryOfTab(state), limit: 1 });
      return {
        queryKey: [url, counts],
        queryFn: async () => (await get<FoundRecipientPage>(url)).total_count,
      };
    }),
  });
  return {
    all: states.reduce((sum, state) => sum + byStatus(state), 0),
    ...Object.fromEntries(states.map((state) => [state, byStatus(state)])),
    ...Object.fromEntries(doubtful.map((state, index) => [state, totals[index]?.data])),
    bounced: counts.bounced + counts.bounced_later,
  };
}
