import type { EmailEvent, Observation } from '@mailtrail/events';
import type { HistoryStore } from '../src/history-store';
import type { Window } from '../src/rules/counts/window';
import type { Result } from '../src/rules/search/result-schema';
import type { SearchPage, SearchRequest } from '../src/rules/search/search-request';

export const ALL_TIME = { from: '2020-01-01T00:00:00.000Z', to: '2100-01-01T00:00:00.000Z' };

/** The month in which `observer` dates its messages. */
export const JUNE: Window = { grain: 'day', zone: 'UTC', first: Date.UTC(2026, 5, 1), length: 30 };

let offset = 1e9;

/** Projects observations as one batch of records that have not come before. */
export function projectNew(
  store: HistoryStore,
  ...observations: Observation[]
): Promise<EmailEvent[]> {
  return store.project(
    observations.map((value) => ({ value, record: { partition: 0, offset: offset++ } })),
  );
}

export interface ReadPage extends Omit<SearchPage, 'results'> {
  results: Result[];
}

type Asked = Partial<SearchRequest> & { subaccountId?: string };

export async function searchPage(
  store: HistoryStore,
  workspaceId: string,
  { subaccountId, ...request }: Asked = {},
): Promise<ReadPage> {
  const page = await store.search(
    { workspaceId, subaccountId },
    {
      ...ALL_TIME,
      filters: {},
      perPage: 1000,
      ...request,
    },
  );
  const results: Result[] = [];
  for await (const chunk of page.results) results.push(...chunk);
  return { ...page, results };
}

/** The pages of a search, from the request's cursor to the end. */
export async function searchPages(
  store: HistoryStore,
  workspaceId: string,
  request: Asked = {},
): Promise<ReadPage[]> {
  const page = await searchPage(store, workspaceId, request);
  const cursor = page.cursors.next;
  return cursor
    ? [page, ...(await searchPages(store, workspaceId, { ...request, cursor }))]
    : [page];
}
