import type { EmailEvent } from '@mailtrail/events';
import type { HistoryStore } from '@mailtrail/history';
import { emailMessage, NO_HEADING, type WebhookMessage } from '../rules/payload';

/** Events with `data.message`. That is looked up here, so that no record on a topic has to carry it. */
export async function withMessages(
  history: HistoryStore,
  events: EmailEvent[],
): Promise<WebhookMessage[]> {
  const messages: WebhookMessage[] = [];
  for (const workspaceId of new Set(events.map(({ workspace_id }) => workspace_id))) {
    const own = events.filter(({ workspace_id }) => workspace_id === workspaceId);
    const headings = await history.getHeadings(
      workspaceId,
      own.map(({ email_id }) => email_id),
    );
    for (const event of own) {
      messages.push(emailMessage(event, headings.get(event.email_id) ?? NO_HEADING));
    }
  }
  return messages;
}
