// What the records on `identity.events` carry. Outreach writes them, and webhooks sends them on.
export const SEND_CLASSES = ['cold_first_contact', 'cold_followup', 'warm'] as const;
export type SendClass = (typeof SEND_CLASSES)[number];

export type BounceKind = 'hard' | 'soft' | 'unknown';

export interface AboutSend {
  convId: string;
  pendingId: string;
  /** The send's ordinary timeline. */
  emailId: string;
  recipient: string;
}

interface Inbound {
  convId: string;
  recipient: string;
  from: string;
  mailbox: string;
  messageId: string | null;
  subject: string;
  /** Without the quote. */
  text: string;
}

export type DeathCause = 'auth_failed' | 'suspended' | 'deprovisioned' | 'unhealthy';
export type FailureReason = 'retries_exhausted' | 'refused' | 'auth_failed';

/** What each event's `data` has besides `identity`. */
export interface EventData {
  'email.queued': AboutSend & { subject: string; sendClass: SendClass; dispatchAt: string };
  'email.sent': AboutSend & {
    subject: string;
    sendClass: SendClass;
    mailbox: string;
    messageId: string;
  };
  'email.cancelled': AboutSend & { reason: string };
  'email.received': Inbound;
  'email.replied': Inbound;
  'email.no_reply': Omit<AboutSend, 'emailId'> & { waitedMs: number };
  'email.bounced': {
    convId: string | null;
    recipient: string | null;
    originalRecipient: string | null;
    linkedVia: 'message_id' | 'recipient' | null;
    bounceKind: BounceKind;
    bounceStatus: string | null;
    diagnostic: string | null;
    softBounceCount: number | null;
    escalatedToDoNotContact: boolean;
  };
  'email.send_failed_permanently': Omit<AboutSend, 'convId'> & {
    convId: string | null;
    reason: FailureReason;
    attempts: number;
    lastError: string;
  };
  'mailbox.replaced': {
    oldMailbox: { id: string; address: string };
    newMailbox: { id: string; address: string } | null;
    reason: DeathCause;
    recipientsRepinned: number;
    rowsRepointed: number;
    rowsUnpinned: number;
  };
}
