// The records of proto/, narrowed to what holds once they have passed validation.
import type * as deadLetter from './generated/mailtrail/v1/dead_letter';
import type * as email from './generated/mailtrail/v1/email';
import type * as identity from './generated/mailtrail/v1/identity';
import type * as suppression from './generated/mailtrail/v1/suppression';
import type {
  BounceType,
  Category,
  EmailEventType,
  IdentityEventType,
  RecipientRole,
  RejectionReason,
  SuppressionEventType,
  SuppressionReason,
} from './vocabulary';

export type Tag = email.Tag;
export type MessageLabels = email.MessageLabels;
export type LabelBasis = email.LabelBasis;
export type Metadata = Record<string, unknown>;

export interface Observation extends email.Observation {
  message: MessageFacts;
  event?: Occurrence;
}

export interface MessageFacts extends email.MessageFacts {
  accepted_at: string;
  category?: Category;
  metadata?: Metadata;
}

export interface Occurrence extends email.Occurrence {
  type: EmailEventType;
  occurred_at: string;
  recipient_role?: RecipientRole;
  detail: EventDetail;
}

export interface EventDetail extends email.EventDetail {
  bounce_type?: BounceType;
  rejection_reason?: RejectionReason;
}

export interface EmailEvent extends email.EmailEvent {
  type: EmailEventType;
  occurred_at: string;
  recorded_at: string;
  recipient_role: RecipientRole;
  metadata?: Metadata;
  detail: EventDetail;
}

export interface EmailCorrection extends email.EmailCorrection {
  corrected_at: string;
  before?: EmailEvent;
  after?: EmailEvent;
}

export interface SuppressionEvent extends suppression.SuppressionEvent {
  type: SuppressionEventType;
  occurred_at: string;
  reason: SuppressionReason;
}

export interface IdentityEvent extends identity.IdentityEvent {
  type: IdentityEventType;
  occurred_at: string;
  data: Record<string, unknown>;
}

/** In JSON, bytes are base64. */
export interface DeadLetter extends Omit<deadLetter.DeadLetter, 'value'> {
  failed_at: string;
  timestamp: string;
  value: string;
}
