import {
  useInfiniteQuery,
  useQuery,
  type UseInfiniteQueryResult,
  type UseQueryResult,
} from '@tanstack/react-query';
import { get } from '../../api/request';
import type { SearchResults } from '../../api/types';
import { searchUrl, type Criteria } from './criteria';
import type { Field } from './fields';
import { foldResults, type Story } from './fold-results';
import { readingsOf } from './readings';

const PER_PAGE = 150;

export interface Reading {
  field: Field;
  value: string;
  total: number;
}

export interface Found {
  total: number;
  stories: Story[];
}

export function narrowed(criteria: Criteria, { field, value }: Omit<Reading, 'total'>): Criteria {
  return { ...criteria, filters: { ...criteria.filters, [field]: value } };
}

/** Counts the events under each way of reading the text. */
export function useReadings(criteria: Criteria): UseQueryResult<Reading[]> {
  // What the text is does not depend on which of its events are shown.
  const broad: Criteria = { text: criteria.text, show: 'all', when: 'any', filters: {} };
  return useQuery({
    queryKey: ['readings', broad.text],
    queryFn: ({ signal }) => {
      if (!broad.text) return [];
      const { value, fields } = readingsOf(broad.text);
      return Promise.all(
        fields.map(async (field) => {
          const url = searchUrl(narrowed(broad, { field, value }), 1);
          return { field, value, total: (await get<SearchResults>(url, { signal })).total_count };
        }),
      );
    },
  });
}

export function useResults(criteria: Criteria): UseInfiniteQueryResult<Found> {
  return useInfiniteQuery({
    queryKey: ['search', criteria],
    queryFn: ({ pageParam, signal }) =>
      get<SearchResults>(pageParam || searchUrl(criteria, PER_PAGE), { signal }),
    initialPageParam: '',
    getNextPageParam: ({ links }) => links.next,
    select: ({ pages }) => ({
      total: pages[0]?.total_count ?? 0,
      stories: foldResults(pages.flatMap(({ results }) => results)),
    }),
  });
}
