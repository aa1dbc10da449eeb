import { z } from 'zod';
import * as field from '../provider/fields';

export const eventSchema = z.object({
  type: z.string(),
  timestamp: field.time,
  delv_method: field.label,

  message_id: field.label,
  transmission_id: field.label,
  injection_time: field.time.catch(undefined),
  friendly_from: field.address,
  subject: field.text,
  msg_size: field.whole,
  transactional: field.flag,
  campaign_id: field.label,
  template_id: field.label,
  template_version: field.label,
  ip_pool: field.label,
  subaccount_id: field.label,
  ab_test_id: field.label,
  ab_test_version: field.label,

  rcpt_to: field.address,
  raw_rcpt_to: field.address,
  rcpt_type: field.label,
  rcpt_tags: field.bareTags,
  rcpt_meta: field.metadata,
  mailbox_provider: field.label,
  mailbox_provider_region: field.label,

  bounce_class: field.whole,
  error_code: field.replyCode,
  reason: field.text,
  raw_reason: field.text,
  sending_ip: field.ip,
  /** The receiving server's in an attempt, and the reader's in an open or a click. */
  ip_address: field.ip,
  fbtype: field.label,

  user_agent: field.text,
  user_agent_parsed: field.group({ is_prefetched: field.flag }),
  geo_ip: field.group({ country: field.country }),
  target_link_url: field.text,
  target_link_name: field.text,
});

export type SparkPostEvent = z.output<typeof eventSchema>;
