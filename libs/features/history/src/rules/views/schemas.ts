// What the API shows of messages and recipients. The schemas also make its OpenAPI document.
import {
  BOUNCE_TYPES,
  CATEGORIES,
  EMAIL_EVENT_TYPES,
  labelsSchema,
  MESSAGE_STATUSES,
  RECIPIENT_ROLES,
  RECIPIENT_STATUSES,
  REJECTION_REASONS,
} from '@mailtrail/events';
import { verdictSchema, type TitledLeg } from '@mailtrail/explanations';
import { LEG_OUTCOMES } from '@mailtrail/lifecycle';
import { z } from 'zod';

const time = z.iso.datetime();
const text = z.string().nullable();
const addresses = z.array(z.object({ email: z.string() }));

const latencies = {
  processing_latency_ms: z.int().nullable().describe('From accepted to processed.'),
  delivery_latency_ms: z.int().nullable().describe('From processed to delivered.'),
  total_latency_ms: z.int().nullable().describe('From accepted to delivered.'),
};

export const messageSchema = z.object({
  id: z.string(),
  from: z.object({ email: z.string().describe('Empty for the null sender, and when unknown.') }),
  to: addresses,
  cc: addresses,
  bcc: addresses,
  subject: z.string().describe('Empty when unknown.'),
  category: z.enum(CATEGORIES),
  status: z.enum(MESSAGE_STATUSES),
  accepted_count: z.int(),
  processed_count: z.int(),
  deferred_count: z.int(),
  delivered_count: z.int(),
  bounced_count: z.int(),
  complained_count: z.int(),
  rejected_count: z.int(),
  bounced_later_count: z.int().describe('These recipients are counted under their status too.'),
  open_count: z.int(),
  click_count: z.int(),
  tags: z.array(z.object({ name: z.string(), value: z.string() })),
  metadata: z.record(z.string(), z.unknown()),
  labels: labelsSchema.describe('Those that the source gave.'),
  track_opens: z.boolean(),
  track_clicks: z.boolean(),
  created_at: time,
  delivered_at: time.nullable().describe('When the last recipient was delivered, once all are.'),
  ...latencies,
  message_id_header: text.describe('Without angle brackets.'),
  host: text,
  queue_ids: z.array(z.string()),
  size_bytes: z.int().nullable(),
});

const legSchema = z.object({
  carrier: text.describe('Such as `postfix`, `ses`, or `mailtrail` for a send. Null when unknown.'),
  host: text.describe('The server, for a carrier whose log names it.'),
  id: text.describe("The carrier's own id for the message."),
  recipient: z.string().describe('The address there, which an alias may have changed.'),
  received_at: time,
  outcome: z.enum(LEG_OUTCOMES),
  next_hop: text.describe('The name or address of the server that it went to, or last tried.'),
  next_carrier: text.describe("The provider, if that server is a provider's SMTP host."),
  occurred_at: time.nullable().describe('When the outcome came about.'),
  reply: text,
  carrier_title: z.string().describe('The carrier and its server, for people to read.'),
  next_carrier_title: text,
}) satisfies z.ZodType<TitledLeg>;

export const lateBounceSchema = z.object({
  occurred_at: time,
  bounce_type: z.enum(BOUNCE_TYPES),
  bounce_rule: text,
  bounce_code: text,
  enhanced_status: text,
  bounce_description: text,
});

export const recipientSchema = z.object({
  id: z.string(),
  parent_id: z.string(),
  role: z.enum(RECIPIENT_ROLES),
  recipient: z.string(),
  original_recipient: text.describe('The address before aliases were expanded.'),
  status: z.enum(RECIPIENT_STATUSES),
  deferral_count: z.int(),
  open_count: z.int(),
  click_count: z.int(),
  rejection_reason: z.enum(REJECTION_REASONS).nullable(),
  bounce_type: z.enum(BOUNCE_TYPES).nullable(),
  bounce_rule: text,
  bounce_code: text,
  enhanced_status: text,
  bounce_description: text,
  late_bounce: lateBounceSchema
    .nullable()
    .describe('A bounce that came after the delivery. The status stays `delivered`.'),
  cause: z.string().describe('What happened, in plain words. It is the title of the verdict.'),
  verdict: verdictSchema,
  processed_at: time.nullable(),
  delivered_at: time.nullable(),
  ...latencies,
  handed_to: text.describe('The named relay that has the mail, until its own leg is known.'),
  held_at: time.nullable().describe('Since when the mail is on hold, while it is.'),
  path: z.array(legSchema).describe('One leg for each carrier, from the first.'),
  reached_provider: text.describe("The provider's title, if the path ends at its SMTP host."),
});

export const eventSchema = z
  .object({
    id: z.string(),
    type: z.enum(EMAIL_EVENT_TYPES),
    occurred_at: time,
    recipient_id: z.string(),
    bounce_type: z.enum(BOUNCE_TYPES).nullish(),
    cause: z.string().optional().describe('Of a deferral or a bounce, in plain words.'),
    is_answer: z
      .boolean()
      .optional()
      .describe(
        'Of an out-of-band bounce: true if it is no failure, but such as an automatic reply.',
      ),
    bounce_class: z.int().nullish(),
    bounce_rule: text.optional(),
    bounce_code: text.optional(),
    bounce_description: text.optional(),
    is_to_relay: z.boolean().nullish().describe('True if the server is known to be a relay.'),
    enhanced_status: text.optional(),
    sending_ip: text.optional(),
    remote_host: text.optional(),
    remote_ip: text.optional(),
    response: text.optional(),
    rejection_reason: z.enum(REJECTION_REASONS).nullish(),
    feedback_type: text.optional(),
    url: text.optional(),
    ip_address: text.optional(),
    user_agent: text.optional(),
    country: text.optional(),
    link_name: text.optional(),
    is_amp: z.boolean().nullish(),
    is_prefetched: z.boolean().nullish(),
    is_automated: z.boolean().nullish(),
  })
  .describe('An event has the optional fields of its type, null when unknown.');

export type Message = z.output<typeof messageSchema>;
export type Recipient = z.output<typeof recipientSchema>;
