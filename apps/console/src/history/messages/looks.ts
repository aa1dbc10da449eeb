import type { Message, TimelineEvent } from '../../api/types';
import type { Look } from '../../ui/badge';

export const STATUSES: Record<Message['status'], Look> = {
  bounced: ['Bounced', 'bad'],
  partial_failure: ['Partly failed', 'bad'],
  rejected: ['Rejected', 'plain'],
  complained: ['Complained', 'alarm'],
  deferred: ['Deferred', 'wait'],
  delivered: ['Delivered', 'good'],
  // It may be queued, on hold or with a relay, and a list does not know which.
  processed: ['Pending', 'plain'],
  accepted: ['Accepted', 'plain'],
  scheduled: ['Scheduled', 'info'],
  canceled: ['Cancelled', 'plain'],
};

export const EVENTS: Record<TimelineEvent['type'], Look> = {
  'email.accepted': STATUSES.accepted,
  'email.processed': ['Queued', 'plain'],
  'email.deferred': STATUSES.deferred,
  'email.delivered': STATUSES.delivered,
  'email.bounced': STATUSES.bounced,
  'email.rejected': STATUSES.rejected,
  'email.out_of_band_bounce': ['Bounced later', 'bad'],
  'email.complained': STATUSES.complained,
  'email.opened': ['Opened', 'info'],
  'email.clicked': ['Clicked', 'info'],
  'email.unsubscribed': ['Unsubscribed', 'plain'],
  'email.list_unsubscribed': ['Unsubscribed', 'plain'],
};
