import type { BounceType, EmailEventType, RecipientStatus } from '@mailtrail/events';
import type { Figure } from '../counts/counters';
import type { Group } from '../counts/dimensions';

/** All of these must match. Times are inclusive at the start, and exclusive at the end. */
export interface RecipientFilter {
  /** Whatever a person has pasted. */
  q?: string;
  /** Its own, or its alias. */
  address?: string;
  email_id?: string;
  sender?: string;
  /** Each is `name` or `name:value`, and all must match. */
  metadata?: string[];
  created_after?: string;
  created_before?: string;

  /** Any of these. */
  status?: RecipientStatus[];
  /** At once or later. */
  has_bounced?: boolean;
  /** These three are of the bounce, of the late bounce, or of the deferral that still holds. */
  bounce_type?: BounceType;
  bounce_rule?: string;
  /** The reply code or the enhanced one. */
  bounce_code?: string;
  held?: boolean;
  /** A relay's name, or `*` for any. */
  handed_to?: string;

  /** One event must fit all that follow: it is of any of these types, */
  had?: EmailEventType[];
  /** and the statistics count it under this figure, */
  counted_as?: Figure;
  /** in this stretch of time, */
  occurred_after?: string;
  occurred_before?: string;
  /** and in all of these groups. */
  groups?: Group[];
  mailbox_provider_region?: string;
}
