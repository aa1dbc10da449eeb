import type { Cluster, Kafka } from 'kafkajs';
import type { FetchedMessage } from './wire/read-batch';

type CreateCluster = (options: {
  allowAutoTopicCreation: boolean;
  metadataMaxAge: number;
}) => Cluster;

interface Fetched {
  responses: { partitions: { messages: FetchedMessage[] }[] }[];
}

/**
 * Looks at single records without joining a group. kafkajs has no public way to, so this takes a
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
    const { cluster } = this;
    if (!cluster.isConnected()) await cluster.connect();
    await cluster.addTargetTopic(topic);
    try {
      const [nodeId = ''] = Object.keys(cluster.findLeaderForPartitions(topic, [partition]));
      const leader = await cluster.findBroker({ nodeId });
      // However little is asked for, a broker sends one whole batch.
      const { responses } = (await leader.fetch({
        maxWaitTime: 0,
        topics: [{ topic, partitions: [{ partition, fetchOffset: String(offset), maxBytes: 1 }] }],
      })) as Fetched;
      const record = responses[0]?.partitions[0]?.messages.find(
        (each) => each.offset >= offset && !each.isControlRecord,
      );
      return record && record.timestamp > 0 ? record.timestamp : undefined;
    } catch (error) {
      // The partition may have a new leader.
      await cluster.refreshMetadata();
      throw error;
    }
  }

  close(): Promise<void> {
    return this.cluster.disconnect();
  }
}
