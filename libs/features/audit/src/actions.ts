import { z } from 'zod';

/** What an entry can say was done, by the kind of its subject. */
export const AUDIT_ACTIONS = [
  'person.invited',
  'person.joined',
  'person.changed',
  'person.removed',
  'person.signed_in',
  'person.signed_out',
  'person.password_changed',

  'key.created',
  'key.revoked',
  'key.signed_in',

  'workspace.created',
  'workspace.renamed',

  'suppression.created',
  'suppression.confirmed',
  'suppression.deleted',
  'suppression.imported',
  'suppression.import_undone',
  'suppression.exported',
  'suppression.policy_changed',

  'webhook.created',
  'webhook.changed',
  'webhook.deleted',
  'webhook.secret_rotated',
  'webhook.tested',
  'webhook.replayed',

  'source.created',
  'source.changed',
  'source.deleted',

  'relay.created',
  'relay.deleted',

  'label_rule.created',
  'label_rule.changed',
  'label_rule.deleted',
  'header_trust.changed',

  'message.cancelled',
  'recipients.exported',
  'statistics.exported',
  'identity.created',
  'identity.changed',
  'identity.deleted',
  'identity.recipient_changed',
  'identity.mail_cancelled',
  'identity.mail_requeued',
  'identity.mail_discarded',
  'mailbox.created',
  'mailbox.changed',
  'mailbox.connected',
  'mailbox.deleted',

  'erasure.requested',
  'report.exported',
  'dead_letter.replayed',
  'gap.acknowledged',
] as const;

export type AuditAction = (typeof AUDIT_ACTIONS)[number];

const kindOf = (action: string): string => action.replace(/\..*/, '');

export const actionNameSchema = z
  .enum([...new Set(AUDIT_ACTIONS.map(kindOf)), ...AUDIT_ACTIONS])
  .describe('An action, or its first word for all of that kind.');

export function actionsNamed(name: string | undefined): AuditAction[] | undefined {
  if (name === undefined) return undefined;
  return AUDIT_ACTIONS.filter((action) => action === name || kindOf(action) === name);
}
