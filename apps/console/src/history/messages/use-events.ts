import { useEffect } from 'react';
import { LIVE, useList, type List } from '../../api/queries';
import type { EventPage, Recipient, TimelineEvent } from '../../api/types';
import { path } from '../../api/url';

/** Of more events than this, the first ones are read. */
export const MAX_EVENTS = 2000;

/** A recipient's events, page after page, since days of retries fill several. */
export function useEvents({ id, parent_id: emailId }: Recipient): {
  events: List<TimelineEvent>;
  isCut: boolean;
} {
  const url = path`/v1/email/messages/${emailId}/events`;
  const events = useList<EventPage>(url, { recipient_id: id, limit: 100 }, LIVE);
  const { data = [], hasNextPage, isFetching, isError, fetchNextPage } = events;
  const wantsMore = hasNextPage && !isError && data.length < MAX_EVENTS;
  useEffect(() => {
    if (wantsMore && !isFetching) void fetchNextPage();
  }, [wantsMore, isFetching, fetchNextPage, data.length]);
  return { events, isCut: hasNextPage && !wantsMore };
}
