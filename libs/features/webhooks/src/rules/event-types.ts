import {
  EMAIL_EVENT_TYPES,
  IDENTITY_EVENT_TYPES,
  SUPPRESSION_EVENT_TYPES,
} from '@mailtrail/events';

export const STATUS_CHANGED = 'webhook_endpoint.status_changed';

export const STREAMS = ['email', 'identity'] as const;
export type WebhookStream = (typeof STREAMS)[number];

/** Both streams have an `email.bounced`, each with a body of its own. */
export const STREAM_TYPES = {
  email: [...EMAIL_EVENT_TYPES, ...SUPPRESSION_EVENT_TYPES, STATUS_CHANGED],
  identity: IDENTITY_EVENT_TYPES,
} as const;

export const WEBHOOK_EVENT_TYPES = [...new Set([...STREAM_TYPES.email, ...STREAM_TYPES.identity])];
export type WebhookEventType = (typeof WEBHOOK_EVENT_TYPES)[number];

/** Subscribes to every type, those of later versions included. */
export const ALL_EVENTS = '*';
export type EventChoice = WebhookEventType | typeof ALL_EVENTS;

export interface Subscriber {
  stream: WebhookStream;
  events: EventChoice[];
  subaccount_id: string | null;
}

/** The types that an endpoint could get. One that is limited hears nothing of other endpoints. */
export function typesOpenTo({
  stream,
  subaccount_id,
}: Omit<Subscriber, 'events'>): WebhookEventType[] {
  return STREAM_TYPES[stream].filter((type) => subaccount_id === null || type !== STATUS_CHANGED);
}

export function typesOf(endpoint: Subscriber): WebhookEventType[] {
  const { events } = endpoint;
  return typesOpenTo(endpoint).filter(
    (type) => events.includes(type) || events.includes(ALL_EVENTS),
  );
}
