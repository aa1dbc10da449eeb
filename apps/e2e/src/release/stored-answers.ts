import type { ApiClient } from '@mailtrail/testing';
import { MESSAGES } from '../support/sending';

interface Message {
  id: string;
  created_at: string;
}

/** What the API says of a workspace whose messages are all of one day. */
export async function storedAnswers(api: ApiClient): Promise<Record<string, unknown>> {
  const messages = (await api.all(MESSAGES)) as [Message, ...Message[]];
  const timelines = [];
  for (const { id } of messages) {
    timelines.push({
      recipients: await api.all(`${MESSAGES}/${id}/recipients`),
      events: await api.all(`${MESSAGES}/${id}/events`),
    });
  }

  const day = messages[0].created_at.slice(0, 10);
  const search = `/api/v1/events/message?from=${day}T00:00:00Z&to=${day}T23:59:59Z&per_page=10000`;
  const stats = async (route: string): Promise<object> => ({
    ...((await api.get(`/v1/email/stats/${route}?from=${day}&to=${day}`)) as object),
    // The answer's own period also holds the time of the request.
    period: { from: day, to: day },
  });
  return {
    messages,
    timelines,
    search: await api.get(search),
    keywordSearch: await api.get(`${search}&reasons=unknown`),
    summary: await stats('summary'),
    breakdown: await stats('recipient-domains'),
    suppressions: await api.all('/v1/email/suppressions'),
  };
}
