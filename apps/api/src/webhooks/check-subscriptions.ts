import {
  ALL_EVENTS,
  STREAM_TYPES,
  type EventChoice,
  type WebhookStream,
} from '@mailtrail/webhooks';
import { invalid } from '../http/api-error';

/** A type of the other stream would never be delivered. */
export function checkSubscriptions(stream: WebhookStream, events: EventChoice[]): void {
  const known: string[] = [ALL_EVENTS, ...STREAM_TYPES[stream]];
  const stray = events.find((type) => !known.includes(type));
  if (stray) throw invalid({ param: 'events', message: `the ${stream} stream has no ${stray}` });
}
