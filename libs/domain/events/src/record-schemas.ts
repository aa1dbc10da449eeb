import { z } from 'zod';
import { MAX_ADDRESS_LENGTH } from './address';
import { idPattern, type IdPrefix } from './ids';
import type {
  DeadLetter,
  EmailCorrection,
  EmailEvent,
  IdentityEvent,
  MessageLabels,
  Observation,
  SuppressionEvent,
} from './records';
import {
  BOUNCE_TYPES,
  CATEGORIES,
  EMAIL_EVENT_TYPES,
  IDENTITY_EVENT_TYPES,
  RECIPIENT_ROLES,
  REJECTION_REASONS,
  SUPPRESSION_EVENT_TYPES,
  SUPPRESSION_REASONS,
} from './vocabulary';

const id = (prefix: IdPrefix): z.ZodString =>
  z.string().regex(idPattern(prefix), `expected an id that starts with ${prefix}_`);

/** Normalized to UTC with milliseconds, so that times compare as text. */
const time = z.iso
  .datetime({ offset: true })
  .transform((text) =>
    text.length === 24 && text[23] === 'Z' ? text : new Date(text).toISOString(),
  );
const text = z.string().max(8192).optional();
const label = z.string().max(MAX_ADDRESS_LENGTH).optional();
const address = z.string().min(1).max(MAX_ADDRESS_LENGTH);
const tags = z
  .array(z.object({ name: z.string().max(256), value: z.string().max(1024) }))
  .max(100)
  .default([]);
const metadata = z
  .record(z.string(), z.unknown())
  .refine((value) => JSON.stringify(value).length <= 16_384, 'larger than 16 KB')
  .optional();

const detail = z
  .object({
    bounce_type: z.enum(BOUNCE_TYPES).optional(),
    bounce_class: z.int().min(0).max(1000).optional(),
    bounce_rule: text,
    bounce_code: text,
    bounce_description: text,
    enhanced_status: text,
    sending_ip: text,
    remote_host: text,
    remote_ip: text,
    response: text,
    rejection_reason: z.enum(REJECTION_REASONS).optional(),
    feedback_type: text,
    url: text,
    ip_address: text,
    user_agent: text,
    country: text,
    is_prefetched: z.boolean().optional(),
    from_report: z.boolean().optional(),
    link_name: text,
    is_amp: z.boolean().optional(),
    is_automated: z.boolean().optional(),
    mailbox_provider: label,
    mailbox_provider_region: label,
    is_to_relay: z.boolean().optional(),
    is_hand_off: z.boolean().optional(),
    forwarded_to: label,
    is_withdrawn: z.boolean().optional(),
    delay_ms: z.uint32().optional(),
  })
  .default({});

export const labelsSchema = z.object({
  header_from: label,
  source_message_id: label,
  transmission_id: label,
  campaign_id: label,
  template_id: label,
  template_version: label,
  ip_pool: label,
  subaccount_id: label,
  ab_test_id: label,
  ab_test_version: label,
}) satisfies z.ZodType<MessageLabels>;

export const observationSchema: z.ZodType<Observation> = z.object({
  workspace_id: id('ws'),
  email_id: id('em'),
  message: z.object({
    accepted_at: time,
    message_id_header: text,
    from: z.string().max(MAX_ADDRESS_LENGTH).optional(),
    subject: text,
    category: z.enum(CATEGORIES).optional(),
    size_bytes: z.uint32().optional(),
    host: text,
    queue_ids: z.array(z.string().max(128)).max(100).default([]),
    tags,
    metadata,
    labels: labelsSchema.optional(),
    carrier: z.string().max(64).optional(),
    send_id: id('em').optional(),
    label_basis: z
      .object({
        revision: z.uint32().default(0),
        evidence: z.uint32().default(0),
        is_untrusted: z.boolean().optional(),
        is_partial: z.boolean().optional(),
      })
      .optional(),
  }),
  event: z
    .object({
      id: id('ev'),
      type: z.enum(EMAIL_EVENT_TYPES),
      occurred_at: time,
      recipient: address,
      recipient_role: z.enum(RECIPIENT_ROLES).optional(),
      original_recipient: address.optional(),
      processed_at: time.optional(),
      detail,
      held_at: time.optional(),
      released_at: time.optional(),
      reports_on: id('em').optional(),
    })
    .optional(),
  is_backfill: z.boolean().optional(),
});

export const emailEventSchema: z.ZodType<EmailEvent> = z.object({
  id: id('ev'),
  type: z.enum(EMAIL_EVENT_TYPES),
  occurred_at: time,
  recorded_at: time,
  workspace_id: id('ws'),
  email_id: id('em'),
  recipient_id: id('er'),
  recipient: address,
  recipient_role: z.enum(RECIPIENT_ROLES),
  tags,
  metadata,
  detail,
  is_backfill: z.boolean().optional(),
  subaccount_id: label,
});

export const emailCorrectionSchema: z.ZodType<EmailCorrection> = z.object({
  id: id('cor'),
  corrected_at: time,
  workspace_id: id('ws'),
  email_id: id('em'),
  before: emailEventSchema.optional(),
  after: emailEventSchema.optional(),
  is_backfill: z.boolean().optional(),
});

export const suppressionEventSchema: z.ZodType<SuppressionEvent> = z.object({
  id: id('ev'),
  type: z.enum(SUPPRESSION_EVENT_TYPES),
  occurred_at: time,
  workspace_id: id('ws'),
  suppression_id: id('sup'),
  email: address,
  reason: z.enum(SUPPRESSION_REASONS),
  is_backfill: z.boolean().optional(),
  subaccount_id: label,
  source_subaccount_id: label,
});

export const identityEventSchema: z.ZodType<IdentityEvent> = z.object({
  id: id('evt'),
  type: z.enum(IDENTITY_EVENT_TYPES),
  occurred_at: time,
  workspace_id: id('ws'),
  identity: address,
  seq: z.uint32(),
  data: z.record(z.string(), z.unknown()),
});

export const deadLetterSchema: z.ZodType<DeadLetter> = z.object({
  reason: z.string().max(1000),
  failed_at: time,
  group: z.string().max(255),
  topic: z.string().max(255),
  partition: z.int32(),
  offset: z.string().regex(/^\d{1,15}$/, 'expected a number as text'),
  timestamp: time,
  key: text,
  headers: z.record(z.string(), z.string()),
  value: z.base64(),
  part: z.int32().positive(),
  parts: z.int32().positive(),
});
