import { idOf } from '@mailtrail/events';
import { z } from 'zod';
import { ALL_EVENTS, STREAMS, WEBHOOK_EVENT_TYPES } from './event-types';

export const ENDPOINT_STATUSES = ['active', 'degraded', 'paused'] as const;
export type EndpointStatus = (typeof ENDPOINT_STATUSES)[number];

export const STATUS_REASONS = [
  'manual',
  'failing',
  'recovered',
  'gone',
  'failed_too_long',
] as const;
export type StatusReason = (typeof STATUS_REASONS)[number];

/** What an endpoint can ask to have in its payloads, beyond their usual fields. */
export const INCLUSIONS = ['message'] as const;

export const endpointSchema = z.object({
  id: z.string(),
  url: z.string(),
  description: z.string(),
  stream: z.enum(STREAMS),
  events: z.array(z.enum([ALL_EVENTS, ...WEBHOOK_EVENT_TYPES])),
  include: z
    .array(z.enum(INCLUSIONS))
    .describe('With `message`, each event of a mail has `data.message`.'),
  subaccount_id: z.string().nullable().describe("If set, it gets only that subaccount's events."),
  rate_limit: z.int().nullable().describe('The most attempts a second. Null for no limit.'),
  status: z.enum(ENDPOINT_STATUSES),
  status_reason: z.enum(STATUS_REASONS).nullable().describe('Why the status last changed.'),
  created_at: z.iso.datetime(),
  updated_at: z.iso.datetime(),
});

export type Endpoint = z.output<typeof endpointSchema>;

/** As stored, with UUIDs for ids. */
export interface EndpointRow extends Endpoint {
  workspace_id: string;
  failures: number;
  first_failed_at: string | null;
  last_failed_at: string | null;
  held_until: string | null;
}

export function toEndpoint(row: EndpointRow): Endpoint {
  return endpointSchema.parse({ ...row, id: idOf('whk', row.id) });
}
