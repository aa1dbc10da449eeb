import type { Cluster, Kafka } from 'kafkajs';
import { internal } from './wire/internals';
import type { FetchedMessage } from './wire/read-batch';

type CreateCluster = (options: {
  allowAutoTopicCreation: boolean;
  metadataMaxAge: number;
}) => Cluster;

interface FetchedPartition {
  messages: FetchedMessage[];
}

/** kafkajs's view of a fetch, without what came before the offset, was aborted, or is a marker. */
const Batch = internal('consumer/batch') as new (
  topic: string,
  offset: string,
  fetched: FetchedPartition,
) => FetchedPartition;

const READ_BYTES = 1024 * 1024;

/**
 * Looks at records without joining a group. kafkajs has no public way to, so this takes a
 * connection of the kind that its consumers use. The library is pinned to one version.
 */
export class RecordPeeker {
  private readonly cluster: Cluster;

  constructor(kafka: Kafka) {
    const create = Object.getOwnPropertySymbols(kafka).find(
      ({ description }) => description === 'private:Kafka:createCluster',
    ) as symbol;
    this.cluster = (Reflect.get(kafka, create) as CreateCluster)({
      allowAutoTopicCreation: false,
      metadataMaxAge: 300_000,
    });
  }

  async timeAt(topic: string, partition: number, offset: number): Promise<number | undefined> {
    // However little is asked for, a broker sends one whole batch.
    const { messages } = await this.fetch(topic, partition, offset, 1);
    const record = messages.find((each) => each.offset >= offset && !each.isControlRecord);
    return record && record.timestamp > 0 ? record.timestamp : undefined;
  }

  /** The next records that a consumer would be given. */
  async read(topic: string, partition: number, offset: number): Promise<FetchedMessage[]> {
    for (let next = offset; ;) {
      const fetched = await this.fetch(topic, partition, next, READ_BYTES);
      const { messages } = new Batch(topic, String(next), fetched);
      const last = fetched.messages.at(-1)?.offset ?? -1;
      if (messages.length > 0 || last < next) return messages;
      next = last + 1;
    }
  }

  close(): Promise<void> {
    return this.cluster.disconnect();
  }

  private async fetch(
    topic: string,
    partition: number,
    offset: number,
    maxBytes: number,
  ): Promise<FetchedPartition> {
    const { cluster } = this;
    if (!cluster.isConnected()) await cluster.connect();
    await cluster.addTargetTopic(topic);
    try {
      const [nodeId = ''] = Object.keys(cluster.findLeaderForPartitions(topic, [partition]));
      const leader = await cluster.findBroker({ nodeId });
      const { responses } = (await leader.fetch({
        maxWaitTime: 0,
        topics: [{ topic, partitions: [{ partition, fetchOffset: String(offset), maxBytes }] }],
      })) as { responses: { partitions: FetchedPartition[] }[] };
      return responses[0]?.partitions[0] ?? { messages: [] };
    } catch (error) {
      // The partition may have a new leader.
      await cluster.refreshMetadata();
      throw error;
    }
  }
}
