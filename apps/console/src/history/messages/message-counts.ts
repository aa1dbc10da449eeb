import type { Message, Recipient } from '../../api/types';
import type { StatusCounts } from '../search/use-tab-counts';

/** Those that need attention come first. */
export const RECIPIENT_STATUSES = [
  'bounced',
  'rejected',
  'complained',
  'deferred',
  'processed',
  'accepted',
  'delivered',
] as const satisfies Recipient['status'][];

export function countsOf(message: Message): StatusCounts {
  const names = [...RECIPIENT_STATUSES, 'bounced_later'] as const;
  return Object.fromEntries(names.map((name) => [name, message[`${name}_count`]])) as StatusCounts;
}

/** A scheduled message has addresses, but no counts yet. */
export function recipientCount(message: Message): number {
  const counted = RECIPIENT_STATUSES.reduce((sum, status) => sum + message[`${status}_count`], 0);
  return counted || message.to.length + message.cc.length + message.bcc.length;
}
