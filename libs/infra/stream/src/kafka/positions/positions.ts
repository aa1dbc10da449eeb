import { markRestored, type Database } from '@mailtrail/database';
import { GROUPS, OutageError } from '@mailtrail/events';
import { GAP_CAUSES, type Loss } from '../../gaps/gap';
import { recordGap, type GroupPartition } from '../../gaps/gaps.sql';
import type { GroupPosition, Reporter } from '../../stream';
import type { Brokers, Topic } from '../brokers';
import type { Names } from '../names';
import { judgePosition, showsRestore, type Facts, type Verdict } from './judge-position';
import {
  deletePosition,
  loadPositions,
  loadRestoredAt,
  noteRestore,
  replacePosition,
  type PositionRow,
} from './positions.sql';
import { committedIn, survey, type Survey } from './survey';

const TRIES = 5;

export interface Settled {
  topic: Topic;
  /** By partition. */
  verdicts: Map<number, Verdict>;
}

/**
 * Holds each group's positions in PostgreSQL against its offsets in Kafka. Either may have gone back
 * in time or been replaced, and only the two together show it.
 */
export class Positions {
  constructor(
    private readonly brokers: Brokers,
    private readonly database: Database,
    private readonly names: Names,
    private readonly logger: Reporter,
  ) {}

  /** Where the group would read on. This changes nothing. */
  async of(group: string, topic: string): Promise<GroupPosition[]> {
    const { partitions } = await this.survey(group, topic);
    return partitions.map(({ partition, end, ...facts }) => ({
      partition,
      next: judgePosition(facts).next,
      end,
    }));
  }

  /** The same without asking PostgreSQL. */
  async committed(group: string, topic: string): Promise<GroupPosition[]> {
    const { partitions } = await this.survey(group, topic, () => Promise.resolve([]));
    return partitions.map(({ partition, committed, earliest, end }) => ({
      partition,
      next: Math.max(committed?.offset ?? 0, earliest),
      end,
    }));
  }

  /**
   * Notes any restore and any gap, and stores where the group goes on. Any process may do so at any
   * time. Only a member knows `isShared`.
   */
  async settle(group: string, name: string, isShared?: boolean): Promise<Settled> {
    for (let tries = 0; tries < TRIES; tries++) {
      const { topic, partitions, orphans } = await this.survey(group, name);
      // Otherwise some of the facts may be of one topic, and some of the next.
      if ((await this.brokers.describeOne(topic.name)).id !== topic.id) continue;

      const verdicts = new Map<number, Verdict>();
      for (const { partition, ...facts } of partitions) {
        const verdict = judgePosition(facts);
        verdict.position.isShared = isShared ?? verdict.position.isShared;
        if (await this.apply({ group, topic: name, partition }, facts, verdict))
          verdicts.set(partition, verdict);
      }
      for (const orphan of orphans) await this.drop(orphan);
      if (verdicts.size === partitions.length) return { topic, verdicts };
    }
    throw new OutageError('Kafka', `the positions of ${group} on ${name} keep changing`);
  }

  /** Looks for a restore in all groups, and gives the time at which the latest was noticed. */
  async lastRestore(): Promise<string | undefined> {
    const stored = (await loadPositions(this.database)).map(({ group }) => group);
    const groups = [...new Set([...Object.values(GROUPS), ...stored])];
    const commits = await Promise.all(
      groups.map((group) => this.brokers.commits(this.names.group(group))),
    );
    const rows = await loadPositions(this.database);
    for (const [index, group] of groups.entries()) {
      const ahead = (commits[index] ?? []).filter((commit) => {
        const row = rows.find(
          ({ topic, partition, group: owner }) =>
            owner === group &&
            partition === commit.partition &&
            this.names.topic(topic) === commit.topic,
        );
        return showsRestore(committedIn(commit), row);
      });
      for (const topic of new Set(ahead.map(({ topic }) => this.names.withoutPrefix(topic))))
        await this.settle(group, topic);
    }
    const time = await loadRestoredAt(this.database);
    return time > 0 ? new Date(time).toISOString() : undefined;
  }

  private survey(
    group: string,
    topic: string,
    load = (): Promise<PositionRow[]> => loadPositions(this.database, group),
  ): Promise<Survey> {
    const inKafka = { groupId: this.names.group(group), topicName: this.names.topic(topic) };
    return survey(this.brokers, inKafka, async () =>
      (await load()).filter((row) => row.topic === topic),
    );
  }

  /** Answers false if another process changed the position first. */
  private async apply(at: GroupPartition, facts: Facts, verdict: Verdict): Promise<boolean> {
    const { stored, committed } = facts;
    const { position, isRestore, losses } = verdict;
    const fields = Object.keys(position) as (keyof typeof position)[];
    if (fields.every((field) => position[field] === stored?.[field])) return true;

    const applied = await this.database.transaction(async (sql) => {
      if (!(await replacePosition(sql, at, stored, position))) return undefined;
      for (const loss of losses) await recordGap(sql, at, position.revision, loss);
      const isNews = isRestore && (await noteRestore(sql, committed?.mark?.restoredAt ?? 0));
      if (isNews) await markRestored(sql);
      return { isNews };
    });
    if (!applied) return false;
    if (applied.isNews) this.logger.warn('the database is behind Kafka, as after a restore');
    if (isRestore && verdict.next !== committed?.offset) {
      const offsets = { from: verdict.next, to: committed?.offset };
      this.logger.warn({ ...at, ...offsets }, 'reading again what the database has lost');
    }
    for (const loss of losses) this.report(at, loss);
    return true;
  }

  private async drop(orphan: PositionRow): Promise<void> {
    const { group, topic, partition, offset, revision } = orphan;
    const loss: Loss = { cause: 'replaced', from: offset, to: null };
    const isDropped = await this.database.transaction(async (sql) => {
      if (!(await deletePosition(sql, orphan))) return false;
      await recordGap(sql, orphan, revision, loss);
      return true;
    });
    if (isDropped) this.report({ group, topic, partition }, loss);
  }

  private report(at: GroupPartition, loss: Loss): void {
    const records = loss.from === null || loss.to === null ? null : loss.to - loss.from;
    this.logger.error(
      { ...at, ...loss, records },
      `a gap in the stream: ${GAP_CAUSES[loss.cause]} See "mailtrail gaps list".`,
    );
  }
}
