import type { EmailEventType } from '@mailtrail/events';
import type { EventRow, MessageRow, RecipientRow } from '../rows';
import type { ResultType } from './result-types';

export const OF_MESSAGE = [
  'workspace_id',
  'created_at',
  'sender',
  'subject',
  'size_bytes',
  'category',
  'message_id_header',
  'tags',
  'metadata',
  'labels',
] as const;
export const OF_RECIPIENT = [
  'address',
  'address_key',
  'role',
  'deferral_count',
  'mailbox_provider',
  'mailbox_provider_region',
] as const;

/** One result that a search has found: an event, shown as one type. */
export interface Hit {
  email_id: string;
  recipient_id: string;
  id: string;
  occurred_at: string;
  type: EmailEventType;
  is_initial: boolean;
  shown_as: ResultType;
}

/** A hit, with all that its result shows. */
export type ResultRow = Hit &
  Pick<EventRow, 'detail'> &
  Pick<MessageRow, (typeof OF_MESSAGE)[number]> &
  Pick<RecipientRow, (typeof OF_RECIPIENT)[number]>;
