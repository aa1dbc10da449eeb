import { useQueries } from '@tanstack/react-query';
import { get } from '../../api/request';
import type { FoundRecipientPage, Recipient } from '../../api/types';
import { withQuery, type Query } from '../../api/url';
import { keysOf } from '../../text/tables';
import { queryOfTab, STATES, statusesOf, type State, type Tab } from './tabs';
import { RECIPIENTS } from './use-recipients';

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
