// What the API shows of a search for recipients, and of an address.
import { RECIPIENT_STATUSES, type RecipientStatus } from '@mailtrail/events';
import { z } from 'zod';
import { messageSchema, recipientSchema } from '../views/schemas';

const time = z.iso.datetime();

export const foundRecipientSchema = recipientSchema.extend({
  email_id: z.string().describe("Its message's id."),
  created_at: time.describe('When the mail was accepted for this recipient.'),
  sender: z.string().describe("The From header's address, or else the envelope's. May be empty."),
  mailbox_provider: z.string(),
  ...messageSchema.pick({
    subject: true,
    message_id_header: true,
    category: true,
    tags: true,
    metadata: true,
    labels: true,
  }).shape,
});

export const isIndexingSchema = z
  .boolean()
  .describe('The history of an earlier version is still being indexed, so some may be missing.');

const byStatus = Object.fromEntries(RECIPIENT_STATUSES.map((status) => [status, z.int()]));

export const addressHistorySchema = z.object({
  counts: z
    .object({
      total: z.int(),
      ...(byStatus as Record<RecipientStatus, z.ZodInt>),
      bounced_later: z.int().describe('These are counted under their status too.'),
    })
    .describe('The mail to it that is still kept, by its current status.'),
  last_delivered_at: time
    .nullable()
    .describe('Of the mail that got past all known relays, and did not bounce later.'),
  last_bounced_at: time.nullable().describe('At once or later.'),
  is_indexing: isIndexingSchema,
});

export type FoundRecipient = z.output<typeof foundRecipientSchema>;
export type AddressHistory = z.output<typeof addressHistorySchema>;
