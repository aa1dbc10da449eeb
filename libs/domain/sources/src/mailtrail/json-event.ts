// Whoever writes these records can fix them, so a wrong or unknown field is named and not dropped.
import {
  CATEGORIES,
  EMAIL_EVENT_TYPES,
  labelsSchema,
  MAX_ADDRESS_LENGTH,
  RECIPIENT_ROLES,
  REJECTION_REASONS,
} from '@mailtrail/events';
import { z } from 'zod';
import { parseStamp } from '../syslog/parse-stamp';

const time = z.string().transform((written, context) => {
  const date = parseStamp(`${written} `);
  if (date?.rest === '' && date.stamp.offset !== undefined) return date.stamp;
  context.addIssue('expected a time with its zone, such as 2026-06-10T14:30:00Z');
  return z.NEVER;
});
const name = z.string().trim().min(1).max(MAX_ADDRESS_LENGTH);
const text = z.string().max(8192).optional();
const ip = z.union([z.ipv4(), z.ipv6()], 'expected an IP address').optional();

const message = z.strictObject({
  id: name,
  accepted_at: time.optional(),
  message_id_header: name.transform((id) => id.replace(/^<(.+)>$/, '$1')).optional(),
  from: name.optional(),
  subject: text,
  category: z.enum(CATEGORIES).optional(),
  size_bytes: z.uint32().optional(),
  tags: z
    .array(z.strictObject({ name: z.string().min(1), value: z.string().default('') }))
    .optional(),
  metadata: z.record(z.string(), z.unknown()).optional(),
  ...labelsSchema.omit({ source_message_id: true }).shape,
});

export const eventSchema = z.strictObject({
  type: z.enum(EMAIL_EVENT_TYPES),
  timestamp: time,
  id: name.optional(),
  message,
  recipient: name,
  recipient_role: z.enum(RECIPIENT_ROLES).optional(),
  mailbox_provider: name.optional(),
  mailbox_provider_region: name.optional(),

  response: text,
  bounce_class: z.int().min(0).max(1000).optional(),
  sending_ip: ip,
  remote_host: name.optional(),
  remote_ip: ip,
  rejection_reason: z.enum(REJECTION_REASONS).optional(),
  feedback_type: name.optional(),

  url: text,
  link_name: text,
  ip_address: ip,
  user_agent: text,
  country: z
    .string()
    .regex(/^[A-Z]{2}$/, 'expected a code such as DE')
    .optional(),
  is_prefetched: z.boolean().optional(),
  is_automated: z.boolean().optional(),
  is_amp: z.boolean().optional(),
});

export type JsonEvent = z.output<typeof eventSchema>;
