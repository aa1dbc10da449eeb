import { setTimeout as sleep } from 'node:timers/promises';
import { TOPICS } from '@mailtrail/events';
import type { KafkaOptions } from '@mailtrail/settings';
import type { Admin } from 'kafkajs';
import { DEAD_LETTER_RETENTION } from '../retention';
import type { Names } from './names';

const LEADER_WAIT = 15_000;

/** Creates those of the topics that are missing, and leaves the others as their owner set them up. */
export async function createTopics(admin: Admin, names: Names, plan: KafkaOptions): Promise<void> {
  const existing = await admin.listTopics();
  const missing = plan.topics.filter((topic) => !existing.includes(names.topic(topic)));
  if (missing.length === 0) return;

  const replicas = plan.replicas ?? Math.min(3, (await admin.describeCluster()).brokers.length);
  const configOf = (topic: string): Record<string, number> => ({
    // A write is acknowledged once half of the replicas have it, so the rest may be down.
    'min.insync.replicas': Math.ceil(replicas / 2),
    'retention.ms': Math.round(
      Math.max(plan.retention, topic === TOPICS.deadLetters ? DEAD_LETTER_RETENTION : 0),
    ),
  });
  await admin.createTopics({
    // kafkajs's own wait gives up while the broker has yet to hear of the topic.
    waitForLeaders: false,
    topics: missing.map((topic) => ({
      topic: names.topic(topic),
      numPartitions: plan.partitions,
      replicationFactor: replicas,
      configEntries: Object.entries(configOf(topic)).map(([name, value]) => ({
        name,
        value: String(value),
      })),
    })),
  });
  for (const topic of missing) await untilLed(admin, names.topic(topic));
}

/** A topic shows before its partitions take records. Only their leaders can tell their offsets. */
async function untilLed(admin: Admin, topic: string): Promise<void> {
  const deadline = Date.now() + LEADER_WAIT;
  for (;;) {
    try {
      await admin.fetchTopicOffsets(topic);
      return;
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await sleep(100);
    }
  }
}
