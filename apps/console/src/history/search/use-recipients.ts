import type { UseInfiniteQueryResult } from '@tanstack/react-query';
import { usePages } from '../../api/queries';
import { get } from '../../api/request';
import type { FoundRecipient, FoundRecipientPage } from '../../api/types';
import { withQuery } from '../../api/url';
import { queryOf, type Criteria } from './criteria';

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
