import {
  QueryClient,
  useInfiniteQuery,
  useQuery,
  type UseInfiniteQueryResult,
  type UseQueryOptions,
  type UseQueryResult,
} from '@tanstack/react-query';
import { onKeyChange } from '../session/key-store';
import { hasStatus } from './failure';
import { get } from './request';
import type { ItemOf } from './types';
import { withQuery, type Query } from './url';

export type List<Item> = UseInfiniteQueryResult<Item[]>;

interface Page {
  data: unknown[];
  next_cursor: string | null;
}

interface Options {
  /** In milliseconds, while the page is in view. */
  refetchInterval?: number | false;
  enabled?: boolean;
}

export const LIVE = { refetchInterval: 5000 };

export const queryClient = new QueryClient({
  defaultOptions: {
    // The server may well be on this machine, so being offline is no reason to hold back.
    queries: {
      networkMode: 'always',
      staleTime: 2000,
      retry: (failures, error) => failures < 1 && hasStatus(error, 0, 502, 504),
    },
    mutations: { networkMode: 'always' },
  },
});

// Nothing that one key has read may be shown under another.
onKeyChange(() => queryClient.clear());

export function useGet<Answer>(
  path: string,
  query?: Query,
  options?: Options & Pick<UseQueryOptions<Answer>, 'placeholderData'>,
): UseQueryResult<Answer> {
  const url = withQuery(path, query);
  return useQuery<Answer>({
    queryKey: [url],
    queryFn: ({ signal }) => get<Answer>(url, { signal }),
    ...options,
  });
}

/** The items of a list route, a page more at a time. */
export function useList<Answer extends Page>(
  path: string,
  query?: Query,
  options?: Options,
): List<ItemOf<Answer>> {
  return useInfiniteQuery({
    queryKey: ['list', path, query],
    queryFn: ({ pageParam, signal }) =>
      get<Answer>(withQuery(path, { limit: 50, ...query, starting_after: pageParam }), { signal }),
    initialPageParam: '',
    getNextPageParam: (page) => page.next_cursor,
    select: ({ pages }) => pages.flatMap((page) => page.data),
    ...options,
  });
}
