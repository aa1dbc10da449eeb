import { SEND_CLASSES, type EventData } from '@mailtrail/events';
import { z } from 'zod';

const text = z.string();
const about = { convId: text, recipient: text };
const send = { ...about, pendingId: text, emailId: text.describe("The send's ordinary timeline.") };
const sendClass = z.enum(SEND_CLASSES);
const mailbox = z.object({ id: text, address: text });
const inbound = z.object({
  ...about,
  from: text,
  mailbox: text,
  messageId: text.nullable(),
  subject: text,
  text: text.describe('Without the quote.'),
});

/** What each identity event's `data` has besides `identity`. The compiler holds it to what outreach writes. */
export const IDENTITY_DATA = {
  'email.queued': z.object({ ...send, subject: text, sendClass, dispatchAt: z.iso.datetime() }),
  'email.sent': z.object({ ...send, subject: text, sendClass, mailbox: text, messageId: text }),
  'email.cancelled': z.object({ ...send, reason: text }),
  'email.received': inbound,
  'email.replied': inbound,
  'email.no_reply': z.object({ ...about, pendingId: text, waitedMs: z.number() }),
  'email.bounced': z.object({
    convId: text.nullable(),
    recipient: text.nullable(),
    originalRecipient: text.nullable(),
    linkedVia: z.enum(['message_id', 'recipient']).nullable(),
    bounceKind: z.enum(['hard', 'soft', 'unknown']),
    bounceStatus: text.nullable(),
    diagnostic: text.nullable(),
    softBounceCount: z.int().nullable(),
    escalatedToDoNotContact: z.boolean(),
  }),
  'email.send_failed_permanently': z.object({
    ...send,
    convId: text.nullable(),
    reason: z.enum(['retries_exhausted', 'refused', 'auth_failed']),
    attempts: z.int(),
    lastError: text,
  }),
  'mailbox.replaced': z.object({
    oldMailbox: mailbox,
    newMailbox: mailbox.nullable(),
    reason: z.enum(['auth_failed', 'suspended', 'deprovisioned', 'unhealthy']),
    recipientsRepinned: z.int(),
    rowsRepointed: z.int(),
    rowsUnpinned: z.int(),
  }),
} satisfies { [Type in keyof EventData]: z.ZodType<EventData[Type], EventData[Type]> };
