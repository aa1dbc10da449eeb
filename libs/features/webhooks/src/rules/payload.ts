import type {
  EmailEvent,
  EmailEventType,
  EventDetail,
  IdentityEvent,
  SuppressionEvent,
} from '@mailtrail/events';
import type { WebhookEventType, WebhookStream } from './event-types';

/** An event in the form in which it is queued and sent. */
export interface WebhookMessage {
  /** The event's own id. Its `whe_` form is the `webhook-id`. */
  id: string;
  workspace_id: string;
  stream: WebhookStream;
  type: WebhookEventType;
  recorded_at: string;
  body: string;
  /** The body for the endpoints that include the message, if any of them wants it. */
  full_body?: string;
  /** The subaccount whose endpoints get it too. */
  subaccount_id?: string;
}

export type Field = keyof EventDetail | 'defer_reason';

const BOUNCE: Field[] = [
  'bounce_type',
  'bounce_class',
  'bounce_code',
  'bounce_description',
  'sending_ip',
];

/** What each type has beyond the fields that all have. Receivers rely on these never varying. */
export const FIELDS: Record<EmailEventType, Field[]> = {
  'email.accepted': [],
  'email.processed': [],
  'email.deferred': ['bounce_type', 'bounce_class', 'defer_reason', 'sending_ip'],
  'email.delivered': [],
  'email.bounced': BOUNCE,
  'email.rejected': ['rejection_reason'],
  'email.out_of_band_bounce': BOUNCE,
  'email.opened': ['ip_address', 'user_agent'],
  'email.clicked': ['url', 'ip_address', 'user_agent'],
  'email.unsubscribed': [],
  'email.list_unsubscribed': [],
  'email.complained': ['feedback_type'],
};

/** What history tells of an event's message. */
export interface Heading {
  message_id_header: string | null;
  queue_ids: string[];
  sender: string | null;
  subject: string | null;
  subaccount_id: string | null;
}

/** What is told of a message that is no longer stored. */
export const NO_HEADING: Heading = {
  message_id_header: null,
  queue_ids: [],
  sender: null,
  subject: null,
  subaccount_id: null,
};

/** With a `heading`, it is in the form for endpoints that include the message. */
export function emailMessage(event: EmailEvent, heading?: Heading): WebhookMessage {
  const detail = { ...event.detail, defer_reason: event.detail.bounce_description };
  return envelop(event, {
    email_id: event.email_id,
    recipient_id: event.recipient_id,
    workspace_id: event.workspace_id,
    recipient: event.recipient,
    recipient_role: event.recipient_role,
    tags: event.tags.length > 0 ? event.tags : null,
    metadata: event.metadata ?? null,
    ...Object.fromEntries(FIELDS[event.type].map((field) => [field, detail[field] ?? null])),
    message: heading && {
      message_id_header: heading.message_id_header,
      queue_ids: heading.queue_ids,
      from: heading.sender === null ? null : { email: heading.sender },
      subject: heading.subject,
      // The event's comes first, since that chose the endpoints.
      subaccount_id: event.subaccount_id ?? heading.subaccount_id,
    },
  });
}

export function suppressionMessage(event: SuppressionEvent): WebhookMessage {
  const { suppression_id, email, reason, workspace_id } = event;
  const subaccount_id = event.subaccount_id ?? event.source_subaccount_id;
  return envelop({ ...event, subaccount_id }, { suppression_id, email, reason, workspace_id });
}

export function identityMessage(event: IdentityEvent): WebhookMessage {
  const { id, seq, type, occurred_at, workspace_id, data } = event;
  const body = JSON.stringify({ id, seq, type, createdAt: occurred_at, data });
  return { id, workspace_id, stream: 'identity', type, recorded_at: occurred_at, body };
}

type Outline = Pick<WebhookMessage, 'id' | 'workspace_id' | 'type' | 'subaccount_id'> & {
  occurred_at: string;
  /** Absent where an event is recorded as it occurs. */
  recorded_at?: string;
};

export function envelop(
  { id, workspace_id, type, occurred_at, recorded_at = occurred_at, subaccount_id }: Outline,
  data: object,
): WebhookMessage {
  const body = JSON.stringify({ type, timestamp: occurred_at, data });
  return { id, workspace_id, stream: 'email', type, recorded_at, body, subaccount_id };
}

/** A body whose recipient is being erased tells no more of the mail that was written to them. */
export function withoutMessage(body: string, isErased: (recipient: string) => boolean): string {
  const payload = JSON.parse(body) as { data?: { recipient?: string; message?: object } };
  const { data } = payload;
  if (!data?.message || !isErased(data.recipient ?? '')) return body;
  data.message = {
    ...data.message,
    message_id_header: null,
    queue_ids: [],
    from: null,
    subject: null,
  };
  return JSON.stringify(payload);
}
