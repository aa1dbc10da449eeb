import { useEffect } from 'react';
import { LIVE, useList, type List } from '../../api/queries';
import type { EventPage, TimelineEvent } from '../../api/types';
import { path, type Query } from '../../api/url';

/** Of more events than this, the first ones are read. */
const MAX_EVENTS = 2000;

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
