/** In lifecycle order, which is also how events with the same timestamp sort. */
export const EMAIL_EVENT_TYPES = [
  'email.accepted',
  'email.processed',
  'email.deferred',
  'email.delivered',
  'email.bounced',
  'email.rejected',
  'email.out_of_band_bounce',
  'email.opened',
  'email.clicked',
  'email.unsubscribed',
  'email.list_unsubscribed',
  'email.complained',
] as const;
export type EmailEventType = (typeof EMAIL_EVENT_TYPES)[number];

export const SUPPRESSION_EVENT_TYPES = [
  'email_suppression.created',
  'email_suppression.deleted',
] as const;
export type SuppressionEventType = (typeof SUPPRESSION_EVENT_TYPES)[number];

export const RECIPIENT_STATUSES = [
  'accepted',
  'processed',
  'deferred',
  'delivered',
  'bounced',
  'complained',
  'rejected',
] as const;
export type RecipientStatus = (typeof RECIPIENT_STATUSES)[number];

export const MESSAGE_STATUSES = [
  ...RECIPIENT_STATUSES,
  'partial_failure',
  'scheduled',
  'canceled',
] as const;
export type MessageStatus = (typeof MESSAGE_STATUSES)[number];

export const RECIPIENT_ROLES = ['to', 'cc', 'bcc'] as const;
export type RecipientRole = (typeof RECIPIENT_ROLES)[number];

export const CATEGORIES = ['transactional', 'marketing'] as const;
export type Category = (typeof CATEGORIES)[number];

export const REJECTION_REASONS = [
  'recipient_suppressed',
  'transmission_failed',
  'generation_failure',
  'policy_rejection',
] as const;
export type RejectionReason = (typeof REJECTION_REASONS)[number];

export const BOUNCE_TYPES = ['hard', 'soft', 'block', 'admin', 'undetermined'] as const;
export type BounceType = (typeof BOUNCE_TYPES)[number];

export const SUPPRESSION_REASONS = ['hard_bounce', 'complaint', 'unsubscribe', 'manual'] as const;
export type SuppressionReason = (typeof SUPPRESSION_REASONS)[number];

/** The longest run of soft bounces that an operator can ask for before an address is suppressed. */
export const MAX_SOFT_BOUNCE_LIMIT = 50;

export const IDENTITY_EVENT_TYPES = [
  'email.queued',
  'email.sent',
  'email.cancelled',
  'email.received',
  'email.replied',
  'email.no_reply',
  'email.bounced',
  'email.send_failed_permanently',
  'mailbox.replaced',
] as const;
export type IdentityEventType = (typeof IDENTITY_EVENT_TYPES)[number];
