import { AssignerProtocol, PartitionAssigners, type Cluster, type GroupDescription } from 'kafkajs';
import type { Broker, Brokers, Commit, Topic } from './brokers';
import { errorTypeOf } from './wire/exchange';

/** A killed copy keeps its partitions until its session ends, so the session is short. */
const SESSION_TIMEOUT = 10_000;
const REBALANCE_TIMEOUT = 25_000;
/** The first release's, so that its copies and ours can be in one group. */
const ASSIGNER = 'RoundRobinAssigner';
/** Tells our members from the first release's. */
const STORES_POSITIONS = Buffer.from('stores-positions');

const ROUTINE_ERRORS = [
  'REBALANCE_IN_PROGRESS',
  'ILLEGAL_GENERATION',
  'UNKNOWN_MEMBER_ID',
  'NOT_COORDINATOR_FOR_GROUP',
  'NOT_LEADER_FOR_PARTITION',
  'OFFSET_OUT_OF_RANGE',
];

/** What a member has from one rebalance to the next. */
export interface Assignment {
  topics: Topic[];
  /** Its own partitions, by topic. */
  partitions: Record<string, number[] | undefined>;
  /** Whether some member commits without storing its position, as the first release does. */
  isShared: boolean;
}

/** Speaks Kafka's protocol for one member of a consumer group. */
export class GroupMember {
  private memberId = '';
  private generationId = -1;
  private coordinator?: Broker;

  constructor(
    private readonly groupId: string,
    private readonly topics: string[],
  ) {}

  async join(brokers: Brokers): Promise<Assignment> {
    const { groupId } = this;
    // A topic that is missing should fail this member, and not hold up the group.
    await brokers.describe(this.topics);
    const metadata = AssignerProtocol.MemberMetadata.encode({
      version: 0,
      topics: this.topics,
      userData: STORES_POSITIONS,
    });
    const { memberId, generationId, leaderId, members } = await brokers
      .askCoordinator(groupId, (coordinator) => {
        this.coordinator = coordinator;
        return coordinator.joinGroup({
          groupId,
          memberId: this.memberId,
          sessionTimeout: SESSION_TIMEOUT,
          rebalanceTimeout: REBALANCE_TIMEOUT,
          groupProtocols: [{ name: ASSIGNER, metadata }],
        });
      })
      .catch((error: unknown) => {
        if (errorTypeOf(error) === 'UNKNOWN_MEMBER_ID') this.memberId = '';
        throw error;
      });
    [this.memberId, this.generationId] = [memberId, generationId];

    const coordinator = this.coordinator as Broker;
    const topics = await brokers.describe(this.topics);
    const groupAssignment =
      memberId === leaderId
        ? await assignerOf(topics).assign({ members, topics: this.topics })
        : [];
    const synced = await coordinator.syncGroup({
      groupId,
      memberId,
      generationId,
      groupAssignment,
    });
    const { groups } = (await coordinator.describeGroups({ groupIds: [groupId] })) as {
      groups: GroupDescription[];
    };
    return {
      topics,
      partitions:
        AssignerProtocol.MemberAssignment.decode(synced.memberAssignment)?.assignment ?? {},
      isShared: groups.some((group) =>
        group.members.some(({ memberMetadata }) => !memberMetadata.includes(STORES_POSITIONS)),
      ),
    };
  }

  async heartbeat(): Promise<void> {
    await this.coordinator?.heartbeat(this.identity());
  }

  async commit(commits: Commit[]): Promise<void> {
    if (commits.length === 0) return;
    const topics = [...new Set(commits.map(({ topic }) => topic))].map((topic) => ({
      topic,
      partitions: commits
        .filter((commit) => commit.topic === topic)
        .map(({ partition, offset, metadata }) => ({ partition, offset: `${offset}`, metadata })),
    }));
    await this.coordinator?.offsetCommit({ ...this.identity(), topics });
  }

  /** So that the others take over at once, and not when its session ends. */
  async leave(): Promise<void> {
    if (this.memberId && this.coordinator?.isConnected())
      await this.coordinator.leaveGroup(this.identity());
  }

  private identity(): { groupId: string; memberId: string; groupGenerationId: number } {
    return { groupId: this.groupId, memberId: this.memberId, groupGenerationId: this.generationId };
  }
}

/** Whether an error only says that the member must join again, which finds brokers and offsets anew. */
export function callsForRejoin(error: unknown): boolean {
  return ROUTINE_ERRORS.includes(errorTypeOf(error) ?? '');
}

function assignerOf(topics: Topic[]): ReturnType<typeof PartitionAssigners.roundRobin> {
  const findTopicPartitionMetadata = (name: string): { partitionId: number }[] =>
    [...(topics.find((topic) => topic.name === name)?.leaders.keys() ?? [])]
      .sort((a, b) => a - b)
      .map((partitionId) => ({ partitionId }));
  const cluster = { findTopicPartitionMetadata } as unknown as Cluster;
  return PartitionAssigners.roundRobin({ cluster } as Parameters<
    typeof PartitionAssigners.roundRobin
  >[0]);
}
