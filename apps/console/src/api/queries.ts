import {
  hashKey,
  QueryClient,
  useInfiniteQuery,
  useQuery,
  type InfiniteData,
  type QueryKey,
  type UseInfiniteQueryResult,
  type UseQueryOptions,
  type UseQueryResult,
} from '@tanstack/react-query';
import { useEffect, useLayoutEffect } from 'react';
import { onCredentialChange } from '../session/credential';
import { holdPlace, notePages, usePlace } from '../shell/places';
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

interface Paging<Answer, Data> {
  key: QueryKey;
  read: (cursor: string, signal: AbortSignal) => Promise<Answer>;
  next: (page: Answer) => string | null | undefined;
  select: (pages: Answer[]) => Data;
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

// Nothing that one key or person has read may be shown under another.
onCredentialChange(() => queryClient.clear());

/** Drops what is out of view, which after a change Back would show as it was. */
export function forgetUnseen(): void {
  queryClient.removeQueries({ predicate: (query) => query.getObserversCount() === 0 });
}

export function readAgain(): void {
  forgetUnseen();
  void queryClient.invalidateQueries();
}

/** Calls off the reads that are under way, and makes them anew. */
export async function askAgain(): Promise<void> {
  const waiting = queryClient.getQueryCache().findAll({ fetchStatus: 'fetching' });
  // A list that was getting its next page asks for that page again.
  const asks = waiting.map((query) => ({ query, meta: query.state.fetchMeta ?? undefined }));
  await queryClient.cancelQueries({ fetchStatus: 'fetching' });
  for (const { query, meta } of asks) query.fetch(undefined, { meta }).catch(() => undefined);
}

export function useGet<Answer>(
  path: string,
  query?: Query,
  options?: Omit<Options, 'refetchInterval'> &
    Pick<UseQueryOptions<Answer>, 'placeholderData' | 'refetchInterval'>,
): UseQueryResult<Answer> {
  const url = withQuery(path, query);
  return useQuery<Answer>({
    queryKey: [url],
    queryFn: ({ signal }) => get<Answer>(url, { signal }),
    ...options,
  });
}

/**
 * Any answer that comes a page at a time. After Back or a reload, it reads as many pages as this
 * entry of the tab's history had. `read` is given '' for the first page.
 */
export function usePages<Answer, Data>(
  { key, read, next, select }: Paging<Answer, Data>,
  options?: Options,
): UseInfiniteQueryResult<Data> {
  const query = useInfiniteQuery({
    queryKey: key,
    queryFn: ({ pageParam, signal }) => read(pageParam, signal),
    initialPageParam: '',
    getNextPageParam: next,
    select: ({ pages }) => select(pages),
    ...options,
  });
  const { data, hasNextPage, isFetching, isError, fetchNextPage } = query;
  const list = hashKey(key);
  const place = usePlace();
  const loaded = (data && queryClient.getQueryData<InfiniteData<Answer>>(key)?.pages.length) ?? 0;
  const wantsMore = hasNextPage && !isError && loaded < (place.pages[list] ?? 0);

  useLayoutEffect(() => (wantsMore ? holdPlace() : undefined), [wantsMore]);
  useEffect(() => {
    if (wantsMore && !isFetching) void fetchNextPage();
    else notePages(place, list, loaded);
  }, [wantsMore, isFetching, fetchNextPage, loaded, place, list]);
  return query;
}

/** The items of a list route, a page more at a time. */
export function useList<Answer extends Page>(
  path: string,
  query?: Query,
  options?: Options,
): List<ItemOf<Answer>> {
  return usePages<Answer, ItemOf<Answer>[]>(
    {
      key: ['list', path, query],
      read: (cursor, signal) =>
        get(withQuery(path, { limit: 50, ...query, starting_after: cursor }), { signal }),
      next: (page) => page.next_cursor,
      select: (pages) => pages.flatMap((page) => page.data),
    },
    options,
  );
}
