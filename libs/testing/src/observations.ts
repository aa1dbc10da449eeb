import {
  newId,
  type EmailEventType,
  type EventDetail,
  type MessageFacts,
  type Observation,
} from '@mailtrail/events';

export interface Observed {
  recipient?: string;
  /** Seconds after the message was accepted. */
  after?: number;
  detail?: EventDetail;
}

/** Makes observations of one new message. */
export function observer(
  workspaceId: string,
  facts: Partial<MessageFacts> = {},
): (type: EmailEventType, sighting?: Observed) => Observation {
  const emailId = newId('em');
  const message = { accepted_at: '2026-06-10T14:00:00.000Z', queue_ids: [], tags: [], ...facts };
  return (type, { recipient = 'ann@example.com', after = 1, detail = {} } = {}) => ({
    workspace_id: workspaceId,
    email_id: emailId,
    message,
    event: {
      id: newId('ev'),
      type,
      occurred_at: new Date(Date.parse(message.accepted_at) + after * 1000).toISOString(),
      recipient,
      detail,
    },
  });
}
