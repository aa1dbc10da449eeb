import type { WebhookEndpoint } from '../api/types';
import { keysOf } from '../text/tables';
import type { Look } from '../ui/badge';

type EventType = Exclude<WebhookEndpoint['events'][number], '*'>;
export type Stream = WebhookEndpoint['stream'];

export const STATUSES: Record<WebhookEndpoint['status'], Look> = {
  active: ['Active', 'good'],
  degraded: ['Failing', 'bad'],
  paused: ['Paused', 'wait'],
};

export const STREAMS: Record<Stream, string> = {
  email: 'Email events',
  identity: 'Outreach events',
};

/** Which stream has each type. */
const STREAM_OF: Record<EventType, Stream | 'both'> = {
  'email.accepted': 'email',
  'email.processed': 'email',
  'email.deferred': 'email',
  'email.delivered': 'email',
  'email.bounced': 'both',
  'email.rejected': 'email',
  'email.out_of_band_bounce': 'email',
  'email.complained': 'email',
  'email.opened': 'email',
  'email.clicked': 'email',
  'email.unsubscribed': 'email',
  'email.list_unsubscribed': 'email',
  'email_suppression.created': 'email',
  'email_suppression.deleted': 'email',
  'webhook_endpoint.status_changed': 'email',
  'email.queued': 'identity',
  'email.sent': 'identity',
  'email.cancelled': 'identity',
  'email.received': 'identity',
  'email.replied': 'identity',
  'email.no_reply': 'identity',
  'email.send_failed_permanently': 'identity',
  'mailbox.replaced': 'identity',
};

/** An endpoint that is limited to a subaccount hears nothing of other endpoints. */
export function typesIn(stream: Stream, isLimited: boolean): EventType[] {
  return keysOf(STREAM_OF)
    .filter((type) => [stream, 'both'].includes(STREAM_OF[type]))
    .filter((type) => !isLimited || type !== 'webhook_endpoint.status_changed');
}

export function typesTakenBy({ stream, events, subaccount_id }: WebhookEndpoint): EventType[] {
  return typesIn(stream, subaccount_id !== null).filter(
    (type) => events.includes(type) || events.includes('*'),
  );
}

export function subscriptionOf({ stream, events }: WebhookEndpoint): string {
  return events.includes('*') ? `All ${STREAMS[stream].toLowerCase()}` : events.join(', ');
}

/** What is wrong with an endpoint, and the way out. */
export function troubleOf({ status, status_reason: reason }: WebhookEndpoint): string | undefined {
  if (status === 'active') return undefined;
  if (status === 'degraded') {
    return 'Its attempts keep failing. One delivery goes every 30 seconds as a probe, and the others wait until one succeeds.';
  }
  const cause =
    reason === 'gone'
      ? 'It answered 410 Gone, and was paused.'
      : reason === 'failed_too_long'
        ? 'It failed for too long, and was paused.'
        : 'It was paused by hand.';
  return `${cause} New events are not queued for it. Resume it, and then replay what it has missed.`;
}
