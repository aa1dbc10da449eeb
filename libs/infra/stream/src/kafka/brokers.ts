import { setTimeout as sleep } from 'node:timers/promises';
import type { Broker as PublicBroker, Cluster, GroupMember, Kafka } from 'kafkajs';
import { epochEnds } from './wire/epoch-ends';
import { errorTypeOf, type Exchange } from './wire/exchange';
import { fetchFrom, type Fetched, type Place } from './wire/fetch';
import { METADATA, TOPIC_IDS_VERSION, topicIds } from './wire/topic-ids';

const OFFSETS = {
  earliest: { timestamp: -2, isolationLevel: 0 },
  /** Before any open transaction. */
  stable: { timestamp: -1, isolationLevel: 1 },
  latest: { timestamp: -1, isolationLevel: 0 },
};
const GROUP_COORDINATOR = 0;
const COORDINATOR_TRIES = 10;
const COORDINATOR_PAUSE = 200;

export interface Topic {
  name: string;
  /** The cluster's id, a slash, and the topic's own if it has one. A topic made anew has another. */
  id: string;
  /** The broker that leads each partition. */
  leaders: Map<number, number>;
}

export interface Commit {
  topic: string;
  partition: number;
  offset: number;
  metadata: string;
}

interface Membership {
  groupId: string;
  memberId: string;
}

/** kafkajs's connection to one broker, with the parts that its types leave out. */
export interface Broker extends PublicBroker {
  versions: Record<number, { maxVersion: number } | undefined>;
  connectionPool: { send<Answer>(exchange: Exchange<Answer>): Promise<Answer> };
  findGroupCoordinator(request: object): Promise<{ coordinator: { nodeId: number } }>;
  listOffsets(
    request: object,
  ): Promise<{ responses: { partitions: { partition: number; offset: string }[] }[] }>;
  joinGroup(
    request: Membership & Record<string, unknown>,
  ): Promise<{ generationId: number; leaderId: string; memberId: string; members: GroupMember[] }>;
  syncGroup(request: Membership & Record<string, unknown>): Promise<{ memberAssignment: Buffer }>;
  heartbeat(request: Membership & { groupGenerationId: number }): Promise<unknown>;
  leaveGroup(request: Membership): Promise<unknown>;
}

interface Pool {
  findConnectedBroker(): Promise<Broker>;
  refreshMetadata(topics: string[]): Promise<void>;
}

/**
 * Connections to a cluster's brokers, and the questions that they answer. It remembers nothing of
 * topics, which may be gone or made anew at any time. kafkajs has no public way to make single
 * requests, so this takes connections of the kind that its consumers use.
 */
export class Brokers {
  private readonly cluster: Cluster & { brokerPool: Pool };
  private addresses?: string;

  constructor(kafka: Kafka) {
    const create = Object.getOwnPropertySymbols(kafka).find(
      ({ description }) => description === 'private:Kafka:createCluster',
    ) as symbol;
    this.cluster = (Reflect.get(kafka, create) as (options: object) => Brokers['cluster'])({
      allowAutoTopicCreation: false,
    });
  }

  /** The topics as they are now. It also finds the brokers, and so comes before other questions. */
  async describe(names: string[]): Promise<Topic[]> {
    const broker = await this.anyBroker();
    const hasIds = (broker.versions[METADATA]?.maxVersion ?? 0) >= TOPIC_IDS_VERSION;
    const [metadata, ids] = await Promise.all([
      broker.metadata([...names]),
      hasIds ? broker.connectionPool.send(topicIds(names)) : undefined,
    ]);
    const addresses = JSON.stringify(metadata.brokers.toSorted((a, b) => a.nodeId - b.nodeId));
    if (addresses !== this.addresses) await this.cluster.brokerPool.refreshMetadata([...names]);
    this.addresses = addresses;

    const { clusterId } = metadata as { clusterId?: string };
    return metadata.topicMetadata.map(({ topic, partitionMetadata }) => ({
      name: topic,
      id: `${clusterId}/${ids?.get(topic) ?? ''}`,
      leaders: new Map(partitionMetadata.map(({ partitionId, leader }) => [partitionId, leader])),
    }));
  }

  async describeOne(name: string): Promise<Topic> {
    return (await this.describe([name]))[0] as Topic;
  }

  /** By partition. */
  offsets(topic: Topic, which: keyof typeof OFFSETS): Promise<Map<number, number>> {
    const { timestamp, isolationLevel } = OFFSETS[which];
    const all = [...topic.leaders.keys()].map((partition) => ({ partition, timestamp }));
    return this.askLeaders(topic, all, async (leader, partitions) => {
      const topics = [{ topic: topic.name, partitions }];
      const { responses } = await leader.listOffsets({ isolationLevel, topics });
      return (responses[0]?.partitions ?? []).map((each) => [each.partition, Number(each.offset)]);
    });
  }

  /** Where the records of a leader epoch end, by partition. */
  epochEnds(
    topic: Topic,
    epochs: { partition: number; epoch: number }[],
  ): Promise<Map<number, number>> {
    return this.askLeaders(topic, epochs, (leader, partitions) =>
      leader.connectionPool.send(epochEnds(topic.name, partitions)),
    );
  }

  async fetch<From extends Place>(
    leader: number,
    places: From[],
    limits: Parameters<typeof fetchFrom>[1],
  ): Promise<Fetched<From>[]> {
    const [broker, exchange] = [await this.broker(leader), fetchFrom(places, limits)];
    const { apiKey, apiVersion } = exchange.request;
    if ((broker.versions[apiKey]?.maxVersion ?? apiVersion) < apiVersion)
      throw new Error(`broker ${leader} is older than Kafka 2.3, and cannot be read from`);
    return broker.connectionPool.send(exchange);
  }

  /** All that a group has committed, on any topic. */
  commits(groupId: string): Promise<Commit[]> {
    return this.askCoordinator(groupId, async (coordinator) => {
      const { responses } = await coordinator.offsetFetch({ groupId, topics: [] });
      return responses
        .flatMap(({ topic, partitions }) =>
          partitions.map(({ partition, offset, ...rest }) => ({
            topic,
            partition,
            offset: Number(offset),
            metadata: (rest as { metadata?: string | null }).metadata ?? '',
          })),
        )
        .filter(({ offset }) => offset >= 0);
    });
  }

  /** A new cluster makes its coordinator at the first request, and a broker that starts loads it. */
  async askCoordinator<T>(groupId: string, ask: (coordinator: Broker) => Promise<T>): Promise<T> {
    for (let tries = 1; ; tries++) {
      try {
        const request = { groupId, coordinatorType: GROUP_COORDINATOR };
        const { coordinator } = await (await this.anyBroker()).findGroupCoordinator(request);
        return await ask(await this.broker(coordinator.nodeId));
      } catch (error) {
        const isEarly = /COORDINATOR|LOAD_IN_PROGRESS/.test(errorTypeOf(error) ?? '');
        if (!isEarly || tries === COORDINATOR_TRIES) throw error;
        await sleep(COORDINATOR_PAUSE);
      }
    }
  }

  close(): Promise<void> {
    this.addresses = undefined;
    return this.cluster.disconnect();
  }

  private async anyBroker(): Promise<Broker> {
    await this.cluster.connect();
    return this.cluster.brokerPool.findConnectedBroker();
  }

  private broker(nodeId: number): Promise<Broker> {
    return this.cluster.findBroker({ nodeId: String(nodeId) }) as Promise<Broker>;
  }

  private async askLeaders<Question extends { partition: number }>(
    { leaders }: Topic,
    questions: Question[],
    ask: (leader: Broker, questions: Question[]) => Promise<[number, number][]>,
  ): Promise<Map<number, number>> {
    const asking = [...new Set(leaders.values())].map(async (leader) => {
      const its = questions.filter(({ partition }) => leaders.get(partition) === leader);
      return its.length > 0 ? ask(await this.broker(leader), its) : [];
    });
    return new Map((await Promise.all(asking)).flat());
  }
}
