import { GROUPS, TOPICS } from '@mailtrail/events';

/** Each topic that is consumed, in the order that records travel, with the groups that read it. */
export const READERS: Record<string, string[]> = {
  [TOPICS.raw]: [GROUPS.ingest],
  [TOPICS.observations]: [GROUPS.projector],
  [TOPICS.events]: [GROUPS.suppression, GROUPS.emailWebhooks],
  [TOPICS.corrections]: [GROUPS.suppressionCorrections, GROUPS.correctionWebhooks],
  [TOPICS.suppressions]: [GROUPS.suppressionWebhooks],
  [TOPICS.identities]: [GROUPS.identityWebhooks],
  [TOPICS.deadLetters]: [GROUPS.deadLetters],
};

/** Values that no topic takes. `mark` makes each one of a kind. */
export function poisonValues(mark: string): string[] {
  return [
    `${mark} is neither JSON nor a log line`,
    `${mark} has \0 NUL \0 bytes`,
    JSON.stringify({ id: mark, type: 'email.delivered', workspace_id: 7 }),
  ];
}
