import type { RecipientStatus } from '@mailtrail/events';
import type { TimelineEvent } from './timeline';

/** A recipient's status, from its events in timeline order. */
export function recipientStatus(events: readonly TimelineEvent[]): RecipientStatus {
  const has = (wanted: TimelineEvent['type']): boolean => events.some((e) => e.type === wanted);

  if (has('email.complained')) return 'complained';
  for (const { type } of events) {
    if (type === 'email.delivered') return 'delivered';
    if (type === 'email.bounced') return 'bounced';
    if (type === 'email.rejected') return 'rejected';
  }
  if (has('email.deferred')) return 'deferred';
  if (has('email.processed')) return 'processed';
  return 'accepted';
}
