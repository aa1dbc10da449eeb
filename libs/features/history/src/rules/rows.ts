// The rows of history's tables. Ids are UUIDs here, and TypeIDs everywhere else.
import type {
  BounceType,
  Category,
  EmailEventType,
  EventDetail,
  MessageFacts,
  LabelBasis,
  MessageLabels,
  MessageStatus,
  Metadata,
  RecipientRole,
  RecipientStatus,
  Tag,
} from '@mailtrail/events';
import type { JourneyState, MailboxProvider, RecipientFacts } from '@mailtrail/lifecycle';

export type CountColumns = Record<`${RecipientStatus}_count`, number>;

export interface MessageRow extends CountColumns {
  workspace_id: string;
  id: string;
  created_at: string;
  status: MessageStatus;
  category: Category | null;
  message_id_header: string | null;
  sender: string | null;
  sender_key: string | null;
  subject: string | null;
  /** A bigint, which the driver gives as text. */
  size_bytes: string | null;
  host: string | null;
  queue_ids: string[];
  tags: Tag[] | null;
  metadata: Metadata | null;
  labels: MessageLabels | null;
  carrier: string | null;
  send_id: string | null;
  label_basis: LabelBasis | null;
  recipient_domains: string[];
  /** It had expired, and a late event or a repeat brought it back. */
  is_restored: boolean;
}

export interface LateBounce {
  event_id: string;
  occurred_at: string;
  bounce_type: BounceType;
  bounce_rule: string | null;
  bounce_code: string | null;
  enhanced_status: string | null;
  bounce_description: string | null;
  /** That of the delivery which it takes back. */
  sending_ip: string | null;
}

export interface FailureColumns {
  /** Those of the bounce, or of the last deferral while the recipient is deferred. */
  bounce_rule: string | null;
  enhanced_status: string | null;
  late_bounce: LateBounce | null;
}

export interface RecipientRow extends JourneyState, FailureColumns, MailboxProvider {
  workspace_id: string;
  email_id: string;
  id: string;
  role: RecipientRole;
  address: string;
  address_key: string;
  original_address: string | null;
}

export interface EventRow {
  workspace_id: string;
  email_id: string;
  recipient_id: string;
  id: string;
  type: EmailEventType;
  occurred_at: string;
  recorded_at: string;
  source_partition: number;
  source_offset: string;
  detail: EventDetail | null;
  /** It was counted and published before its message expired. */
  is_restored: boolean;
  is_backfill: boolean;
  /** The id of the event that it displaced, under which its record publishes it if that comes again. */
  published_as: string | null;
  /** Set throughout a long timeline: the leg whose story leaves it out, or else the first. */
  told_by: string | null;
}

/** One leg as it was told. A recipient has these rows unless its other rows tell the same. */
export interface LegRow {
  workspace_id: string;
  /** The message and the recipient that it is part of. */
  email_id: string;
  recipient_id: string;
  /** Its own ids for them. */
  leg_email_id: string;
  id: string;
  accepted_at: string;
  /** What its carrier calls it. */
  names: string[];
  story: {
    message: MessageFacts;
    facts: RecipientFacts;
    follows?: string;
    /** Less those of a long timeline that recur, and that its rows show as they were told. */
    events: LegEvent[];
  };
}

export type LegEvent = Pick<EventRow, 'id' | 'type' | 'occurred_at' | 'detail' | 'is_restored'>;
