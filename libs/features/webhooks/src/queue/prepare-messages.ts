import type { EmailEvent } from '@mailtrail/events';
import type { HistoryStore } from '@mailtrail/history';
import { emailMessage, type WebhookMessage } from '../rules/payload';
import type { Audience } from './enqueue.sql';
import type { Subscriptions } from './subscriptions';
import { withMessages } from './with-messages';

/** The events that some endpoint wants, each in the forms that are wanted. */
export async function prepareMessages(
  history: HistoryStore,
  subscriptions: Subscriptions,
  events: EmailEvent[],
  audience: Audience = {},
): Promise<WebhookMessage[]> {
  const wanted = events.filter((event) => subscriptions.wantOf(event, audience) !== 'nothing');
  const full = await withMessages(
    history,
    wanted.filter((event) => subscriptions.wantOf(event, audience) === 'message'),
  );
  const bodies = new Map(
    full.map(({ id, subaccount_id, body }) => [[id, subaccount_id].join(), body]),
  );
  return wanted.map((event) => ({
    ...emailMessage(event),
    full_body: bodies.get([event.id, event.subaccount_id].join()),
  }));
}
