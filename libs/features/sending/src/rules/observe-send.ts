import {
  deriveId,
  timeOf,
  type EmailEventType,
  type EventDetail,
  type Observation,
} from '@mailtrail/events';
import type { Send, SendRecipient } from './send';

export interface SendEvent {
  type: EmailEventType;
  at: number;
  /** When the mail was built, if it was. */
  processedAt?: number;
  /** Tells one deferral from the next. */
  attempt?: number;
  detail?: EventDetail;
}

type Observed = Pick<Send, 'workspace_id' | 'id' | 'subject' | 'category' | 'tags' | 'labels'> &
  Partial<Pick<Send, 'message_id_header' | 'from' | 'metadata'>>;

/** Each observation carries all the facts, so that no event can come out without its tags. */
export function observeSend(
  send: Observed,
  recipient: SendRecipient,
  event: SendEvent,
): Observation {
  const { type, at, processedAt, attempt = 0, detail = {} } = event;
  const acceptedAt = timeOf(send.id);
  // The API's clock may be ahead of this one.
  const iso = (time: number): string => new Date(Math.max(time, acceptedAt)).toISOString();
  return {
    workspace_id: send.workspace_id,
    email_id: send.id,
    message: {
      accepted_at: iso(acceptedAt),
      message_id_header: send.message_id_header,
      from: send.from?.email,
      subject: send.subject,
      category: send.category,
      carrier: 'mailtrail',
      queue_ids: [],
      tags: send.tags,
      metadata: send.metadata,
      labels: { ...send.labels, header_from: send.from?.email },
    },
    event: {
      id: deriveId('ev', acceptedAt, send.id, recipient.position, type, attempt),
      type,
      occurred_at: iso(at),
      recipient: recipient.address,
      recipient_role: recipient.role,
      processed_at: processedAt === undefined ? undefined : iso(processedAt),
      detail,
    },
  };
}
