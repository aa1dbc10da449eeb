import type { Metadata } from '@mailtrail/events';
import { z } from 'zod';
import type { JsonRecord } from '../json/parse-record';
import * as field from '../provider/fields';

export const eventSchema = z.object({
  event: z.string().toLowerCase(),
  timestamp: field.time,
  email: field.address,

  sg_message_id: field.label,
  from: field.address,
  'smtp-id': field.messageId,
  category: field.bareTags,
  pool: field.group({ name: field.label }),
  sg_user_id: field.label,
  sg_template_id: field.label,
  template_id: field.label,
  template_version_id: field.label,
  singlesend_id: field.label,
  singlesend_name: field.label,
  mc_auto_name: field.label,
  marketing_campaign_id: field.label,
  marketing_campaign_name: field.label,
  marketing_campaign_split_id: field.label,
  marketing_campaign_version: field.label,
  newsletter: field.group({ newsletter_id: field.label }),

  /** SendGrid's own in an attempt, and the reader's in an open or a click. */
  ip: field.ip,
  attempt: field.label,
  response: field.text,
  reason: field.text,
  status: field.enhancedStatus,
  type: field.label,
  bounce_classification: field.label,

  useragent: field.text,
  sg_machine_open: field.flag,
  sg_content_type: field.label,
  url: field.text,
  url_offset: field.group({ type: field.label }),
});

export type SendGridEvent = z.output<typeof eventSchema>;

const RESERVED = new Set([
  ...Object.keys(eventSchema.shape),
  ...['asm_group_id', 'cert_err', 'domain', 'phase_id', 'post_type', 'send_at'],
  ...['template_hash', 'tls'],
]);

/** A sender's custom arguments stand among SendGrid's own fields. */
export function customArgumentsIn(record: JsonRecord): Metadata | undefined {
  return field.metadataOf(
    Object.entries(record).filter(([name]) => !RESERVED.has(name) && !/^(?:sg|mc)_/.test(name)),
  );
}
