import { useQueries } from '@tanstack/react-query';
import { useEffect } from 'react';
import { LIVE, useList, type List } from '../../api/queries';
import { get } from '../../api/request';
import type { EventPage, TimelineEvent } from '../../api/types';
import { path, withQuery, type Query } from '../../api/url';

/** Of more events than this, the first ones are read. */
const MAX_EVENTS = 2000;
const OUTCOMES = ['delivered', 'bounced', 'rejected', 'out_of_band_bounce', 'complained'].map(
  (name) => `email.${name}`,
);

/** A message's events, page after page: the outcome is at the end, and days of retries fill several. */
export function useEvents(
  emailId: string,
  filter: Query,
): { events: List<TimelineEvent>; isCut: boolean } {
  const url = path`/v1/email/messages/${emailId}/events`;
  const events = useList<EventPage>(url, { ...filter, limit: 100 }, LIVE);
  const { data = [], hasNextPage, isFetching, isError, fetchNextPage } = events;
  const wantsMore = hasNextPage && !isError && data.length < MAX_EVENTS;
  useEffect(() => {
    if (wantsMore && !isFetching) void fetchNextPage();
  }, [wantsMore, isFetching, fetchNextPage, data.length]);
  return { events, isCut: hasNextPage && !wantsMore };
}

/** The events that decide a recipient's fate, for a timeline that is too long to be read to its end. */
export function useOutcomes(
  emailId: string,
  filter: Query,
  enabled: boolean,
): TimelineEvent[] | undefined {
  const url = path`/v1/email/messages/${emailId}/events`;
  const pages = useQueries({
    queries: OUTCOMES.map((type) => withQuery(url, { ...filter, type, limit: 100 })).map(
      (each) => ({
        queryKey: [each],
        queryFn: () => get<EventPage>(each),
        enabled,
        ...LIVE,
      }),
    ),
  });
  if (!enabled) return [];
  return pages.every(({ data }) => data)
    ? pages.flatMap(({ data }) => data?.data ?? [])
    : undefined;
}
