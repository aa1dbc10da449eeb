import { storableText, subaccountIdSchema } from '@mailtrail/events';
import {
  ALL_EVENTS,
  endpointSchema,
  INCLUSIONS,
  STREAMS,
  WEBHOOK_EVENT_TYPES,
} from '@mailtrail/webhooks';
import { createZodDto } from 'nestjs-zod';
import { z } from 'zod';
import { pageOf, pageQuery } from '../http/paging';

const url = z
  .url({ protocol: /^https?$/, error: 'expected an http:// or https:// URL', abort: true })
  .max(2048, 'must be at most 2,048 characters')
  .regex(/^[^\s\p{Cc}\p{Cs}]*$/u, 'must not contain spaces or control characters')
  .refine((text) => {
    const { username, password } = new URL(text);
    return username + password === '';
  }, 'must not contain a user name or password; the signature authenticates each request');

const events = z
  .array(z.enum([ALL_EVENTS, ...WEBHOOK_EVENT_TYPES]))
  .min(1, 'expected at least one event type, or "*" for all')
  .max(100)
  .overwrite((types) => [...new Set(types)]);

const description = z
  .string()
  .max(256)
  .overwrite((text) => storableText(text, 256));

const rateLimit = z.int().min(1).max(10_000).nullable().describe('The most attempts a second.');

const include = z
  .array(z.enum(INCLUSIONS))
  .max(100)
  .overwrite((parts) => [...new Set(parts)])
  .describe('With `message`, each event of a mail has `data.message`.');

const subaccountId = subaccountIdSchema
  .nullable()
  .describe("If set, it gets only that subaccount's events. It cannot be changed.");

export class EndpointCreation extends createZodDto(
  z.strictObject({
    url,
    events,
    description: description.default(''),
    stream: z.enum(STREAMS).default('email'),
    rate_limit: rateLimit.default(null),
    include: include.default([]),
    subaccount_id: subaccountId.default(null),
  }),
) {}

export class EndpointUpdate extends createZodDto(
  z
    .strictObject({
      url,
      events,
      description,
      rate_limit: rateLimit,
      include,
      subaccount_id: subaccountId,
      status: z.enum(['active', 'paused']),
    })
    .partial(),
) {}

export class EndpointQuery extends createZodDto(
  pageQuery({
    sort: z.enum(['created_at', 'url']).default('created_at'),
    order: z.enum(['asc', 'desc']).default('desc'),
    subaccount_id: subaccountIdSchema.optional(),
    include_total: z.enum(['true', 'false']).optional(),
  }),
) {}

const secret = z.string().describe('Signs the deliveries. It is shown only this once.');

export class WebhookEndpoint extends createZodDto(endpointSchema) {}
export class CreatedEndpoint extends createZodDto(endpointSchema.extend({ secret })) {}
export class RotatedSecret extends createZodDto(z.object({ secret })) {}
export class EndpointPage extends createZodDto(
  pageOf(endpointSchema).extend({ total: z.int().optional() }),
) {}
