import { z } from 'zod';
import { RESULT_TYPES } from './result-types';

const time = z.iso.datetime();
const text = z.string().optional();
const geoIp = z.object({ country: z.string() }).optional();
const visit = { user_agent: text, geo_ip: geoIp };

export const resultSchema = z
  .object({
    type: z.enum(RESULT_TYPES),
    event_id: z.string(),
    timestamp: time,
    injection_time: time,
    message_id: z.string().describe('The id of the message under /v1/email/messages.'),
    message_id_header: text,
    source_message_id: text,
    transmission_id: text,
    customer_id: z.string().describe('The workspace.'),
    subaccount_id: text,
    campaign_id: text,
    template_id: text,
    template_version: text,
    ab_test_id: text,
    ab_test_version: text,
    ip_pool: text,
    subject: text,
    friendly_from: text,
    msg_from: text,
    sending_domain: text,
    msg_size: text,
    transactional: z.literal('1').optional(),
    rcpt_meta: z.record(z.string(), z.unknown()),
    rcpt_tags: z.array(z.string()).describe('Each is `name:value`, or `name` if it has no value.'),

    rcpt_to: text.describe('In lower case. Absent for a bare user name.'),
    raw_rcpt_to: z.string(),
    rcpt_type: z.enum(['cc', 'bcc']).optional(),
    recipient_domain: text,
    routing_domain: text,
    mailbox_provider: z.string(),
    mailbox_provider_region: text,

    delv_method: text,
    sending_ip: text,
    ip_address: text.describe("The receiving server's, or the visitor's."),
    num_retries: text,
    queue_time: text.describe('Milliseconds since the injection.'),
    bounce_class: text,
    error_code: text,
    error_message: text,
    reason: text,
    raw_reason: text,
    fbtype: text,
    target_link_url: text,
    target_link_name: text,
    ...visit,
    is_prefetched: z.boolean().optional(),

    injection: z.object({ sending_ip: text, message_size: z.int().optional() }).optional(),
    delivery: z
      .object({ delivery_time: time, destination_ip: text, attempt_num: z.int() })
      .optional(),
    bounce: z
      .object({ bounce_class: z.int().optional(), error_code: text, diagnostic_code: text })
      .optional(),
    open: z.object(visit).optional(),
    click: z.object({ ...visit, target_link_url: text }).optional(),
  })
  .describe('A field that is not known is left out.');

export type Result = z.output<typeof resultSchema>;
