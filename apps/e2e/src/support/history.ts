import type { EmailEvent, Observation } from '@mailtrail/events';
import { projectNew } from '@mailtrail/history/testing';
import type { ApiClient } from '@mailtrail/testing';
import type { Stack } from './stack';

export const SEARCH = '/api/v1/events/message?from=2020-01-01T00:00:00Z&to=2100-01-01T00:00:00Z';

interface Page {
  results: unknown[];
  links: Record<string, string | undefined>;
}

/** Does what a copy of the projector does with a batch, short of publishing its events. */
export function project({ history }: Stack, ...observations: Observation[]): Promise<EmailEvent[]> {
  return projectNew(history, ...observations);
}

/** The pages of a search, from a path on, by way of one kind of link. */
export async function follow(api: ApiClient, path: string, link = 'next'): Promise<Page[]> {
  const pages: Page[] = [];
  for (let next: string | undefined = path; next; next = pages.at(-1)?.links[link]) {
    pages.push((await api.get(next)) as Page);
  }
  return pages;
}
