import { idOf, SUPPRESSION_REASONS, type SuppressionReason } from '@mailtrail/events';
import { z } from 'zod';

export const APPLIES_TO = ['all', 'non_transactional'] as const;

export const SCOPE_TYPES = ['workspace', 'subaccount'] as const;
export type ScopeType = (typeof SCOPE_TYPES)[number];

export const suppressionSchema = z.object({
  id: z.string(),
  email: z
    .string()
    .describe('An address, or `@` and a domain. In lower case, with the domain in its ASCII form.'),
  scope: z.object({ type: z.enum(SCOPE_TYPES), id: z.string() }).describe('Whose mail it stops.'),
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

const HIDDEN = 'Null if the caller is limited to a subaccount, and the record is not its own.';

export const blockingRecordSchema = suppressionSchema.extend({
  id: z.string().nullable().describe(HIDDEN),
  created_at: z.iso.datetime().nullable().describe(HIDDEN),
});

/** A record that stops a caller's mail, as far as that caller may know it. */
export type BlockingRecord = z.output<typeof blockingRecordSchema>;

/** What follows from each reason. Only a manual record can be given another `applies_to`. */
export const TERMS: Record<SuppressionReason, Pick<Suppression, 'origin' | 'applies_to'>> = {
  hard_bounce: { applies_to: 'all', origin: 'bounce_event' },
  complaint: { applies_to: 'non_transactional', origin: 'complaint_event' },
  unsubscribe: { applies_to: 'non_transactional', origin: 'unsubscribe_event' },
  manual: { applies_to: 'all', origin: 'api_key' },
};

/** As stored, with UUIDs for ids. */
export interface SuppressionRow extends Omit<Suppression, 'scope'> {
  workspace_id: string;
  /** Empty if it holds for the whole workspace. */
  subaccount_id: string;
  source_subaccount_id: string | null;
}

export function toSuppression(row: SuppressionRow): Suppression {
  return {
    id: idOf('sup', row.id),
    email: row.email,
    scope: row.subaccount_id
      ? { type: 'subaccount', id: row.subaccount_id }
      : { type: 'workspace', id: idOf('ws', row.workspace_id) },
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

/** Of a record that is not its own, a subaccount learns what it stops and nothing of the mail behind it. */
export function asSeenBy(subaccountId: string | undefined, row: SuppressionRow): BlockingRecord {
  const record = toSuppression(row);
  const owners = [undefined, row.subaccount_id, row.source_subaccount_id];
  if (owners.includes(subaccountId)) return record;
  const { email, scope, reason, origin, applies_to, expires_at } = record;
  return {
    id: null,
    email,
    scope,
    reason,
    origin,
    applies_to,
    source_email_id: null,
    source_recipient_id: null,
    bounced_at: null,
    bounce_description: null,
    expires_at,
    created_at: null,
  };
}

/** The subaccount within which alone a record holds, if there is one. */
export function subaccountOf({ scope }: Pick<Suppression, 'scope'>): string | undefined {
  return scope.type === 'subaccount' ? scope.id : undefined;
}
