// The bodies that receivers get, for the OpenAPI document. Tests hold real deliveries against them.
import {
  BOUNCE_TYPES,
  EMAIL_EVENT_TYPES,
  IDENTITY_EVENT_TYPES,
  RECIPIENT_ROLES,
  REJECTION_REASONS,
  SUPPRESSION_EVENT_TYPES,
  SUPPRESSION_REASONS,
} from '@mailtrail/events';
import { z } from 'zod';
import { ENDPOINT_STATUSES, STATUS_REASONS } from './endpoint';
import { STATUS_CHANGED, type WebhookEventType, type WebhookStream } from './event-types';
import { IDENTITY_DATA } from './identity-schemas';
import { FIELDS, type Field } from './payload';

const text = z.string().nullable();

const message = z
  .object({
    message_id_header: text.describe('Without angle brackets.'),
    queue_ids: z.array(z.string()),
    from: z.object({ email: z.string().describe('Empty for the null sender.') }).nullable(),
    subject: text,
    subaccount_id: text,
  })
  .optional()
  .describe('Only for an endpoint with `include: ["message"]`.');

const OF_EVERY_EMAIL_EVENT = {
  email_id: z.string(),
  recipient_id: z.string(),
  workspace_id: z.string(),
  recipient: z.string(),
  recipient_role: z.enum(RECIPIENT_ROLES),
  tags: z.array(z.object({ name: z.string(), value: z.string() })).nullable(),
  metadata: z.record(z.string(), z.unknown()).nullable(),
};

/** Any other is text. */
const OWN_FIELDS: Partial<Record<Field, z.ZodType>> = {
  bounce_type: z.enum(BOUNCE_TYPES).nullable(),
  bounce_class: z.int().nullable(),
  rejection_reason: z.enum(REJECTION_REASONS).nullable(),
};

const SUPPRESSION = {
  suppression_id: z.string(),
  email: z.string(),
  reason: z.enum(SUPPRESSION_REASONS),
  workspace_id: z.string(),
};

const STATUS_CHANGE = {
  webhook_id: z.string(),
  workspace_id: z.string(),
  status: z.enum(ENDPOINT_STATUSES),
  previous_status: z.enum(ENDPOINT_STATUSES),
  reason: z.enum(STATUS_REASONS),
};

export interface PayloadSchema {
  stream: WebhookStream;
  type: WebhookEventType;
  schema: z.ZodObject;
}

function onEmailStream(type: WebhookEventType, data: z.ZodRawShape): PayloadSchema {
  const timestamp = z.iso.datetime().describe('When the event occurred.');
  const schema = z.object({ type: z.literal(type), timestamp, data: z.object(data) });
  return { stream: 'email', type, schema };
}

/** One for each type of each stream. They are made on demand, since most processes never need them. */
export function payloadSchemas(): PayloadSchema[] {
  return [
    ...EMAIL_EVENT_TYPES.map((type) => {
      const own = FIELDS[type].map((field) => [field, OWN_FIELDS[field] ?? text] as const);
      return onEmailStream(type, { ...OF_EVERY_EMAIL_EVENT, ...Object.fromEntries(own), message });
    }),
    ...SUPPRESSION_EVENT_TYPES.map((type) => onEmailStream(type, SUPPRESSION)),
    onEmailStream(STATUS_CHANGED, STATUS_CHANGE),
    ...IDENTITY_EVENT_TYPES.map((type): PayloadSchema => {
      const schema = z.object({
        id: z.string(),
        seq: z.int().describe("Its place among its identity's events."),
        type: z.literal(type),
        createdAt: z.iso.datetime(),
        data: z.object({ identity: z.string(), ...IDENTITY_DATA[type].shape }),
      });
      return { stream: 'identity', type, schema };
    }),
  ];
}
