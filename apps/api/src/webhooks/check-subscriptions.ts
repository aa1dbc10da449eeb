import { ALL_EVENTS, STREAM_TYPES, typesOpenTo, type Subscriber } from '@mailtrail/webhooks';
import { invalid } from '../http/api-error';

/** Refuses what would never be delivered. */
export function checkSubscriptions(endpoint: Subscriber & { include: string[] }): void {
  const { stream, events, include, subaccount_id } = endpoint;
  if (stream === 'identity' && subaccount_id !== null) {
    throw invalid({ param: 'stream', message: 'identities belong to no subaccount' });
  }
  if (stream === 'identity' && include.length > 0) {
    throw invalid({ param: 'include', message: 'only the email stream can include the message' });
  }
  const outside = (types: readonly string[]): string | undefined =>
    events.find((type) => type !== ALL_EVENTS && !types.includes(type));
  const stray = outside(STREAM_TYPES[stream]);
  if (stray) throw invalid({ param: 'events', message: `the ${stream} stream has no ${stray}` });
  const closed = outside(typesOpenTo(endpoint));
  if (closed) throw invalid({ param: 'events', message: `a subaccount gets no ${closed}` });
}
