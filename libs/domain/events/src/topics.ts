/** Topic names, before the configured prefix. */
export const TOPICS = {
  raw: 'mta.raw',
  observations: 'email.observations',
  events: 'email.events',
  corrections: 'email.corrections',
  suppressions: 'suppression.events',
  identities: 'identity.events',
  deadLetters: 'dead-letters',
} as const;

/** Consumer groups, before the configured prefix. Each reads one topic, so its lag means one thing. */
export const GROUPS = {
  ingest: 'mailtrail-ingest',
  projector: 'mailtrail-projector',
  suppression: 'mailtrail-suppression',
  suppressionCorrections: 'mailtrail-suppression-corrections',
  emailWebhooks: 'mailtrail-webhooks-email',
  correctionWebhooks: 'mailtrail-webhooks-corrections',
  suppressionWebhooks: 'mailtrail-webhooks-suppression',
  identityWebhooks: 'mailtrail-webhooks-identity',
  deadLetters: 'mailtrail-dead-letters',
} as const;
