import { GROUPS, TOPICS } from '@mailtrail/events';
import type { Settings } from '@mailtrail/settings';
import type { PipelineStage } from '@mailtrail/stream';

export type ConsumerGroup = (typeof GROUPS)[keyof typeof GROUPS];

/** The topics of every consumer group, whether or not it runs in this process, or at all. */
export function subscriptionsOf({ rawTopics }: Settings): Map<string, string[]> {
  const topics: Record<ConsumerGroup, string[]> = {
    [GROUPS.ingest]: [...new Set([TOPICS.raw, ...rawTopics.map(({ topic }) => topic)])],
    [GROUPS.projector]: [TOPICS.observations],
    [GROUPS.suppression]: [TOPICS.events],
    [GROUPS.suppressionCorrections]: [TOPICS.corrections],
    [GROUPS.emailWebhooks]: [TOPICS.events],
    [GROUPS.correctionWebhooks]: [TOPICS.corrections],
    [GROUPS.suppressionWebhooks]: [TOPICS.suppressions],
    [GROUPS.identityWebhooks]: [TOPICS.identities],
    [GROUPS.deadLetters]: [TOPICS.deadLetters],
  };
  return new Map(Object.entries(topics));
}

/** The same, a topic at a time. The groups are listed in the order in which records reach them. */
export function stagesOf(settings: Settings): PipelineStage[] {
  return [...subscriptionsOf(settings)].flatMap(([group, topics]) =>
    topics.map((topic) => ({ group, topic })),
  );
}
