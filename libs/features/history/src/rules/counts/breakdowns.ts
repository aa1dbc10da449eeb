import { z } from 'zod';
import type { Counter } from './counters';
import type { Dimension } from './dimensions';
import {
  bounceCounts,
  deliverySchema,
  engagementSchema,
  latencySchema,
  trendPointSchema,
  visitCounts,
} from './schemas';
import type { Sum } from './selection';
import {
  ATTEMPT_SORTS,
  BOUNCE_SORTS,
  PROVIDER_SORTS,
  SORTS,
  VISIT_SORTS,
  type Sort,
} from './sorts';

export interface Breakdown {
  dimension: Dimension;
  /** Whether groups differ by their qualifier too. */
  isPaired?: boolean;
  /** The fields that say which group a row is about. */
  names(group: Sum): Record<string, string | null>;
  /** Keeps the figures that make sense for the dimension. */
  row: z.ZodObject;
  /** The same, where it has more of them when recipients are counted. */
  rowOfRecipients?: z.ZodObject;
  /** What puts a group in the table unless recipients are counted, if that is not any event. */
  listedBy?: Counter[];
  /** Its events do not tell which IP address the mail was sent from. */
  lacksSendingIp?: boolean;
  sorts: readonly Sort[];
  defaultSort: Sort;
}

export function rowOf(
  { row, rowOfRecipients = row }: Breakdown,
  countsRecipients = false,
): z.ZodObject {
  return countsRecipients ? rowOfRecipients : row;
}

const text = z.string();
const trend = z.array(trendPointSchema).optional();
const fromAttempts = {
  delivery: deliverySchema.omit({ accepted: true, processed: true, rejected: true }),
  latency: latencySchema.omit({ processing: true }),
  trend,
};
const atProvider = z.object({
  mailbox_provider: text,
  ...fromAttempts,
  delivery: fromAttempts.delivery.omit({
    oob_bounces: true,
    effective_delivered: true,
    all_bounces: true,
    oob_rate: true,
  }),
  engagement: engagementSchema,
});
const withLateBounces = { delivery: fromAttempts.delivery };
const byCode = z.object({ smtp_error_code: text, bounced: z.int(), bounces: bounceCounts });

/** For a dimension that is known from a message's acceptance on. */
function complete(dimension: Dimension, field: string = dimension): Breakdown {
  return {
    dimension,
    names: ({ value }) => ({ [field]: value }),
    row: z.object({
      [field]: text,
      delivery: deliverySchema.omit({ accepted: true }),
      engagement: engagementSchema,
      latency: latencySchema,
      trend,
    }),
    sorts: SORTS,
    defaultSort: 'processed',
  };
}

/** By the last part of their routes. */
export const BREAKDOWNS: Record<string, Breakdown> = {
  tags: complete('tag'),
  categories: complete('category'),
  'sending-domains': complete('sending_domain'),
  'recipient-domains': complete('recipient_domain'),
  templates: complete('template', 'template_id'),
  subaccounts: complete('subaccount', 'subaccount_id'),
  'sending-ips': {
    dimension: 'sending_ip',
    names: ({ value, qualifier }) => ({ sending_ip: value, ip_pool_id: qualifier || null }),
    row: z.object({ sending_ip: text, ip_pool_id: text.nullable(), ...fromAttempts }),
    sorts: ATTEMPT_SORTS,
    defaultSort: 'delivered',
  },
  'mailbox-providers': {
    dimension: 'mailbox_provider',
    names: ({ value }) => ({ mailbox_provider: value }),
    row: atProvider,
    rowOfRecipients: atProvider.extend(withLateBounces),
    sorts: PROVIDER_SORTS,
    defaultSort: 'delivered',
  },
  'mailbox-provider-regions': {
    dimension: 'mailbox_provider',
    isPaired: true,
    names: ({ value, qualifier }) => ({
      mailbox_provider: value,
      mailbox_provider_region: qualifier,
    }),
    row: atProvider.extend({ mailbox_provider_region: text }),
    rowOfRecipients: atProvider.extend({ mailbox_provider_region: text, ...withLateBounces }),
    sorts: PROVIDER_SORTS,
    defaultSort: 'delivered',
  },
  locations: {
    dimension: 'country',
    names: ({ value }) => ({ country: value, region: null, city: null }),
    row: z.object({
      country: text,
      region: text.nullable(),
      city: text.nullable(),
      engagement: visitCounts,
    }),
    lacksSendingIp: true,
    sorts: VISIT_SORTS,
    defaultSort: 'unique_opens',
  },
  'bounce-codes': {
    dimension: 'bounce_code',
    names: ({ value }) => ({ smtp_error_code: value }),
    row: byCode,
    rowOfRecipients: byCode.extend({
      oob_bounces: z.int(),
      all_bounces: z.int(),
      deferred: z.int(),
    }),
    listedBy: ['bounced'],
    sorts: [...BOUNCE_SORTS, 'deferred'],
    defaultSort: 'bounced',
  },
  'complaint-types': {
    dimension: 'feedback_type',
    names: ({ value }) => ({ feedback_type: value }),
    row: z.object({ feedback_type: text, complained: z.int() }),
    lacksSendingIp: true,
    sorts: ['complained'],
    defaultSort: 'complained',
  },
};
