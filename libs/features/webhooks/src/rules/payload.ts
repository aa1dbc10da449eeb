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
}

type Field = keyof EventDetail | 'defer_reason';

const BOUNCE: Field[] = [
  'bounce_type',
  'bounce_class',
  'bounce_code',
  'bounce_description',
  'sending_ip',
];

/** What each type has beyond the fields that all have. Receivers rely on these never varying. */
const FIELDS: Record<EmailEventType, Field[]> = {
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

export function emailMessage(event: EmailEvent): WebhookMessage {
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
  });
}

export function suppressionMessage(event: SuppressionEvent): WebhookMessage {
  const { suppression_id, email, reason, workspace_id } = event;
  return envelop(event, { suppression_id, email, reason, workspace_id });
}

export function identityMessage(event: IdentityEvent): WebhookMessage {
  const { id, seq, type, occurred_at, workspace_id, data } = event;
  const body = JSON.stringify({ id, seq, type, createdAt: occurred_at, data });
  return { id, workspace_id, stream: 'identity', type, recorded_at: occurred_at, body };
}

type Heading = Pick<WebhookMessage, 'id' | 'workspace_id' | 'type'> & {
  occurred_at: string;
  /** Absent where an event is recorded as it occurs. */
  recorded_at?: string;
};

export function envelop(
  { id, workspace_id, type, occurred_at, recorded_at = occurred_at }: Heading,
  data: object,
): WebhookMessage {
  const body = JSON.stringify({ type, timestamp: occurred_at, data });
  return { id, workspace_id, stream: 'email', type, recorded_at, body };
}
