import type { Brokers, Commit, Topic } from '../brokers';
import { isSameTopic, type Committed, type Facts } from './judge-position';
import { readMark } from './mark';
import type { PositionRow } from './positions.sql';

export interface Survey {
  topic: Topic;
  /** `end` is where the records end that may be read. */
  partitions: (Facts & { partition: number; end: number })[];
  /** Positions in partitions that only an earlier topic of this name had. */
  orphans: PositionRow[];
}

/**
 * Gathers the facts of one group on one topic. Consumers and retention move on meanwhile, so each
 * offset is asked for before those that it should not exceed: earliest, committed, stored, latest.
 */
export async function survey(
  brokers: Brokers,
  { groupId, topicName }: { groupId: string; topicName: string },
  loadStored: () => Promise<PositionRow[]>,
): Promise<Survey> {
  const topic = await brokers.describeOne(topicName);
  const earliest = await brokers.offsets(topic, 'earliest');
  const commits = (await brokers.commits(groupId)).filter((each) => each.topic === topicName);
  const rows = await loadStored();
  const epochs = rows.flatMap(({ topicId, partition, epoch }) =>
    epoch !== null && isSameTopic(topicId, topic.id) ? { partition, epoch } : [],
  );
  const [stable, latest, epochEnds] = await Promise.all([
    brokers.offsets(topic, 'stable'),
    brokers.offsets(topic, 'latest'),
    brokers.epochEnds(topic, epochs),
  ]);

  const partitions = [...topic.leaders.keys()].map((partition) => ({
    partition,
    topicId: topic.id,
    earliest: earliest.get(partition) as number,
    end: stable.get(partition) as number,
    latest: latest.get(partition) as number,
    committed: committedIn(commits.find((commit) => commit.partition === partition)),
    stored: rows.find((row) => row.partition === partition),
    epochEnd: epochEnds.get(partition),
  }));
  const orphans = rows.filter(
    ({ partition, topicId }) => !topic.leaders.has(partition) && !isSameTopic(topicId, topic.id),
  );
  return { topic, partitions, orphans };
}

export function committedIn(commit?: Commit): Committed | undefined {
  return commit && { offset: commit.offset, mark: readMark(commit.metadata) };
}
