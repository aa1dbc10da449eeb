import { RECIPIENT_STATUSES, type MessageStatus, type RecipientStatus } from '@mailtrail/events';

/** How many recipients are in each state. A recipient is in exactly one. */
export type StatusCounts = Record<RecipientStatus, number>;

export function noRecipients(): StatusCounts {
  return {
    accepted: 0,
    processed: 0,
    deferred: 0,
    delivered: 0,
    bounced: 0,
    complained: 0,
    rejected: 0,
  };
}

export function messageStatus(counts: StatusCounts): MessageStatus {
  const all = RECIPIENT_STATUSES.reduce((sum, status) => sum + counts[status], 0);
  const failed = counts.bounced + counts.rejected;

  if (counts.accepted === all) return 'accepted';
  if (counts.complained > 0) return 'complained';
  if (counts.rejected === all) return 'rejected';
  if (failed === all) return 'bounced';
  if (failed > 0) return 'partial_failure';
  if (counts.delivered === all) return 'delivered';
  if (counts.deferred > 0) return 'deferred';
  return 'processed';
}
