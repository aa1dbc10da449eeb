import type { Observation } from '@mailtrail/events';
import { projectBatch, turnPeriods } from '@mailtrail/history';
import type { Received } from '@mailtrail/platform';
import { eventually, type ApiClient } from '@mailtrail/testing';
import type { Stack } from './stack';

export const SEARCH = '/api/v1/events/message?from=2020-01-01T00:00:00Z&to=2100-01-01T00:00:00Z';

interface Page {
  results: unknown[];
  links: Record<string, string | undefined>;
}

let offset = 1e9;

/** Does what a copy of the projector does with a batch, short of publishing its events. */
export function project(
  { database }: Stack,
  ...observations: Observation[]
): ReturnType<typeof projectBatch> {
  const batch = observations.map((value) => ({
    value,
    record: { partition: 0, offset: offset++ },
  }));
  return projectBatch(database, batch as Received<Observation>[]);
}

/** Makes all that is stored so many days older, and lets retention act on that. */
export async function passDays(stack: Stack, days: number): Promise<void> {
  await backdate(stack, days);
  await eventually(async () => {
    if (!(await turnPeriods(stack.database, stack.settings))) throw new Error('a copy is at it');
  });
}

export async function backdate({ database }: Stack, days: number): Promise<void> {
  await database.query(
    `UPDATE periods SET opened_at = opened_at - interval '${days * 24} hours';
     UPDATE messages SET recorded_at = recorded_at - interval '${days * 24} hours';
     UPDATE events SET recorded_at = recorded_at - interval '${days * 24} hours'`,
  );
}

/** The pages of a search, from a path on, by way of one kind of link. */
export async function follow(api: ApiClient, path: string, link = 'next'): Promise<Page[]> {
  const pages: Page[] = [];
  for (let next: string | undefined = path; next; next = pages.at(-1)?.links[link]) {
    pages.push((await api.get(next)) as Page);
  }
  return pages;
}
