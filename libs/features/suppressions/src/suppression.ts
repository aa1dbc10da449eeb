import { idOf, SUPPRESSION_REASONS, type SuppressionReason } from '@mailtrail/events';
import { z } from 'zod';

export const APPLIES_TO = ['all', 'non_transactional'] as const;

export const suppressionSchema = z.object({
  id: z.string(),
  email: z
    .string()
    .describe('An address, or `@` and a domain. In lower case, with the domain in its ASCII form.'),
  scope: z.object({ type: z.literal('workspace'), id: z.string() }),
  reason: z.enum(SUPPRESSION_REASONS),
  origin: z.enum(['bounce_event', 'complaint_event', 'unsubscribe_event', 'api_key']),
  applies_to: z.enum(APPLIES_TO),
  source_email_id: z.string().nullable(),
  source_recipient_id: z.string().nullable(),
  bounced_at: z.iso
    .datetime()
    .nullable()
    .describe('When the bounce behind an automatic record occurred.'),
  bounce_description: z.string().nullable().describe('What the server said then.'),
  expires_at: z.iso.datetime().nullable(),
  created_at: z.iso.datetime(),
});

export type Suppression = z.output<typeof suppressionSchema>;

/** What follows from each reason. Only a manual record can be given another `applies_to`. */
export const TERMS: Record<SuppressionReason, Pick<Suppression, 'origin' | 'applies_to'>> = {
  hard_bounce: { applies_to: 'all', origin: 'bounce_event' },
  complaint: { applies_to: 'non_transactional', origin: 'complaint_event' },
  unsubscribe: { applies_to: 'non_transactional', origin: 'unsubscribe_event' },
  manual: { applies_to: 'all', origin: 'api_key' },
};

/** As stored, with UUIDs for ids. */
export type SuppressionRow = Omit<Suppression, 'scope'> & { workspace_id: string };

export function toSuppression(row: SuppressionRow): Suppression {
  return {
    id: idOf('sup', row.id),
    email: row.email,
    scope: { type: 'workspace', id: idOf('ws', row.workspace_id) },
    reason: row.reason,
    origin: row.origin,
    applies_to: row.applies_to,
    source_email_id: row.source_email_id && idOf('em', row.source_email_id),
    source_recipient_id: row.source_recipient_id && idOf('er', row.source_recipient_id),
    bounced_at: row.bounced_at,
    bounce_description: row.bounce_description,
    expires_at: row.expires_at,
    created_at: row.created_at,
  };
}
