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
  'suppression.deleted',

  'webhook.created',

  'source.created',
  'source.changed',
  'source.deleted',

  'relay.created',
  'relay.deleted',

  'recipients.exported',
  'statistics.exported',

  'erasure.requested',
  'audit.exported',
] as const;

export type AuditAction = (typeof AUDIT_ACTIONS)[number];
