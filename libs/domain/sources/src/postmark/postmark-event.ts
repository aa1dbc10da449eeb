import { z } from 'zod';
import * as field from '../provider/fields';

export const eventSchema = z.object({
  RecordType: z.string(),
  // Each type of record has its own name for the time, and one of two for the recipient.
  DeliveredAt: field.time,
  BouncedAt: field.time,
  ReceivedAt: field.time,
  ChangedAt: field.time,
  Recipient: field.address,
  Email: field.address,

  MessageID: field.label,
  MessageStream: field.label,
  ServerID: field.label,
  ServerId: field.label,
  From: field.address,
  Subject: field.text,
  Tag: field.bareTags,
  Metadata: field.metadata,

  Type: field.label,
  Details: field.text,
  Description: field.text,

  UserAgent: field.text,
  OriginalLink: field.text,
  Geo: field.group({ IP: field.ip, CountryISOCode: field.country }),

  SuppressSending: field.flag,
  SuppressionReason: field.label,
  Origin: field.label,
});

export type PostmarkEvent = z.output<typeof eventSchema>;
