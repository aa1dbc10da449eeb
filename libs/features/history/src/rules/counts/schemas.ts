// What the API shows of statistics. The schemas also make its OpenAPI document.
import { z } from 'zod';

const count = z.int();
const rate = z.number().nullable();

const quantiles = z.object({
  p50_ms: z.int().nullable(),
  p95_ms: z.int().nullable(),
  p99_ms: z.int().nullable(),
});

export const bounceCounts = z.object({
  hard: count,
  soft: count,
  admin: count,
  block: count,
  undetermined: count,
});

export const deliverySchema = z.object({
  accepted: count,
  processed: count,
  delivered: count,
  effective_delivered: count,
  all_bounces: count,
  bounced: count,
  oob_bounces: count,
  bounces: bounceCounts.extend({
    hard_rate: rate,
    soft_rate: rate,
    admin_rate: rate,
    block_rate: rate,
    undetermined_rate: rate,
  }),
  complained: count,
  deferred: count,
  rejected: count,
  oob_rate: rate,
  delivery_rate: rate,
  bounce_rate: rate,
  complaint_rate: rate,
});

export const visitCounts = z.object({
  opens: count,
  opens_non_prefetched: count,
  unique_opens: count,
  unique_opens_non_prefetched: count,
  clicks: count,
  unique_clicks: count,
});

export const engagementSchema = visitCounts.extend({
  unsubscribes: count,
  open_rate: rate,
  click_rate: rate,
  unsubscribe_rate: rate,
});

export const latencySchema = z.object({
  processing: quantiles,
  delivery: quantiles,
  total: quantiles,
});

const figures = z.object({
  sends_accepted: count.describe('Messages. All other counts are of recipients or events.'),
  delivery: deliverySchema,
  engagement: engagementSchema,
  latency: latencySchema,
});

export const periodSchema = z.object({
  from: z.string().describe('The first day, or the start of the first hour.'),
  to: z.string().describe('The last day, or the start of the last hour.'),
  data_as_of: z.iso.datetime(),
  complete_from: z.iso
    .datetime()
    .nullable()
    .describe('If some of the counted mail has expired, the time from which all can be listed.'),
  is_indexing: z.boolean().describe('These figures may be off until an upgrade has been indexed.'),
});

export const trendPointSchema = z.object({
  bucket: z.string(),
  delivered: count,
  bounced: count,
  delivery_rate: rate,
  bounce_rate: rate,
  complaint_rate: rate,
  open_rate: rate,
  click_rate: rate,
});

const delta = z.object({
  sends_accepted_pct_change: rate,
  delivered_pct_change: rate,
  bounced_pct_change: rate,
  complained_pct_change: rate,
  opened_pct_change: rate,
  delivery_rate_pp: rate,
  open_rate_pp: rate,
  click_rate_pp: rate,
  bounce_rate_pp: rate,
  complaint_rate_pp: rate,
  unsubscribe_rate_pp: rate,
});

const totals = figures.extend({ period: periodSchema });
export const summarySchema = totals.extend({ comparison: totals.extend({ delta }).optional() });

export const seriesPointSchema = z.object({ bucket: z.string(), ...figures.shape });

export const seriesSchema = z.object({
  period: periodSchema.extend({ grain: z.enum(['day', 'hour']) }),
  data: z.array(seriesPointSchema),
});

export type Quantiles = z.output<typeof quantiles>;
export type Figures = z.output<typeof figures>;
export type Delta = z.output<typeof delta>;
export type StatsPeriod = z.output<typeof periodSchema>;
export type TrendPoint = z.output<typeof trendPointSchema>;
export type Summary = z.output<typeof summarySchema>;
export type TimeSeries = z.output<typeof seriesSchema>;
