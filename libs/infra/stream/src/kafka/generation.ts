import { setTimeout as sleep } from 'node:timers/promises';
import type { Database } from '@mailtrail/database';
import type { RetryLoop } from '../retry-loop';
import type { GroupSubscription, Reporter, StreamRecord } from '../stream';
import type { Brokers, Topic } from './brokers';
import { Cursors, type Cursor, type Move } from './cursors';
import { isKafkaFailure } from './explain';
import type { Assignment, GroupMember } from './group-member';
import { inLanes } from './in-lanes';
import type { Names } from './names';
import { Positions } from './positions/positions';
import { Stalls } from './stalls';
import { toRecord } from './to-record';
import type { Fetched } from './wire/fetch';

const HEARTBEAT_INTERVAL = 2000;
/** A connection that waits for records can be closed, or used again, only after this. */
const FETCH_WAIT = 2500;
/** How soon new partitions and leaders are noticed, and a database replaced under an idle member. */
const WATCH_INTERVAL = 5000;
const STALL_PAUSE = 200;

export interface ConsumerContext {
  subscription: GroupSubscription;
  names: Names;
  database: Database;
  logger: Reporter;
  retries: RetryLoop;
  member: GroupMember;
}

/** A member's work from one rebalance to the next. */
export class Generation {
  readonly stalls = new Stalls();
  /** Whether it has got through some records, or has lasted with all in order. */
  isFruitful = false;
  private readonly ended = new AbortController();
  private failure?: { error: unknown };

  constructor(
    private readonly context: ConsumerContext,
    private readonly brokers: Brokers,
    private readonly assignment: Assignment,
  ) {}

  /** Lets the batches in hand finish. */
  end(): void {
    this.ended.abort();
  }

  /** Returns or throws when the member must join again. `onReading` says that all has begun well. */
  async run(onReading: () => void): Promise<void> {
    const { member } = this.context;
    const heartbeat = setInterval(() => void this.guard(member.heartbeat()), HEARTBEAT_INTERVAL);
    await this.guard(this.read(onReading));
    clearInterval(heartbeat);
    if (this.failure) throw this.failure.error;
  }

  private async read(onReading: () => void): Promise<void> {
    const cursors = await this.patiently(() => this.openCursors());
    if (!cursors) return;
    // From here on, a commit that lacks our mark is someone else's.
    await this.context.member.commit(cursors.commitsOf(cursors.all));

    const leaders = new Set(cursors.all.map(({ leader }) => leader));
    const unheard = new Set(leaders);
    if (leaders.size === 0) onReading();
    const following = [...leaders].map((leader) =>
      this.follow(cursors, leader, () => {
        if (unheard.delete(leader) && unheard.size === 0) onReading();
      }),
    );
    // It is not waited for, since it only looks.
    void this.guard(this.watch(cursors));
    await Promise.all([...following.map((each) => this.guard(each)), this.pause()]);
  }

  private async openCursors(): Promise<Cursors> {
    const { subscription, names, database, logger } = this.context;
    const { partitions, isShared } = this.assignment;
    const positions = new Positions(this.brokers, database, names, logger);
    const cursors: Cursor[] = [];
    for (const name of subscription.topics) {
      const { topic, verdicts } = await positions.settle(subscription.group, name, isShared);
      if (this.hasChanged(topic)) this.end();
      for (const [partition, { next, position }] of verdicts) {
        if (!partitions[topic.name]?.includes(partition)) continue;
        cursors.push({
          name,
          topic: topic.name,
          partition,
          leader: topic.leaders.get(partition) as number,
          offset: next,
          revision: position.revision,
          epoch: next === position.offset ? position.epoch : null,
        });
      }
    }
    return Cursors.open(database, subscription.group, cursors);
  }

  private async watch(cursors: Cursors): Promise<void> {
    const names = this.assignment.topics.map(({ name }) => name);
    while (await this.pause(WATCH_INTERVAL)) {
      const topics = await this.brokers.describe(names);
      if (topics.some((topic) => this.hasChanged(topic) || hasNewLeader(topic, cursors))) break;
      if ((await this.patiently(() => cursors.check())) === undefined) break;
      this.isFruitful = true;
    }
    this.end();
  }

  private hasChanged({ name, id, leaders }: Topic): boolean {
    const assigned = this.assignment.topics.find((topic) => topic.name === name);
    return assigned?.id !== id || assigned.leaders.size !== leaders.size;
  }

  /** Reads the partitions that one broker leads. */
  private async follow(cursors: Cursors, leader: number, onFetch: () => void): Promise<void> {
    const own = cursors.all.filter((cursor) => cursor.leader === leader);
    for (let wait = 0; !this.ended.signal.aborted; wait = FETCH_WAIT) {
      // A broker fills its answer in this order, so each partition has its turn at the front.
      own.push(own.shift() as Cursor);
      const fetched = await this.unlessEnded(this.brokers.fetch(leader, own, { wait }));
      if (!fetched) return;
      onFetch();
      if (this.stalls.note(fetched)) await this.pause(STALL_PAUSE);
      const moved = fetched.filter(({ from, next }) => next > from.offset);
      if (await this.isTruncated(moved)) break;
      await this.handle(cursors, moved);
      await this.context.member.commit(cursors.commitsOf(moved.map(({ from }) => from)));
    }
    this.end();
  }

  /** A new leader may lack the last records that were read, and have others at their offsets. */
  private async isTruncated(fetched: Fetched<Cursor>[]): Promise<boolean> {
    for (const { from, epoch: latest } of fetched) {
      const { partition, epoch, offset } = from;
      if (epoch === null || epoch === latest) continue;
      const topic = await this.brokers.describeOne(from.topic);
      const ends = await this.brokers.epochEnds(topic, [{ partition, epoch }]);
      if (this.hasChanged(topic) || (ends.get(partition) ?? offset) < offset) return true;
    }
    return false;
  }

  private async handle(cursors: Cursors, fetched: Fetched<Cursor>[]): Promise<void> {
    const { subscription, retries } = this.context;
    const step = async (records: StreamRecord[], moves: Move[]): Promise<void> => {
      const work = async (): Promise<void> => {
        if (records.length > 0) await subscription.handle(records);
      };
      await retries.keepTrying(async () => {
        if (await cursors.moveAfter(work, moves)) this.isFruitful = true;
        else this.end();
      }, this.ended.signal);
    };

    const partitions = fetched.map(({ from, messages }) =>
      messages.map((message) => toRecord(from.name, from.partition, message)),
    );
    const lanes = inLanes(partitions).map(async (lane) => {
      for (const records of lane) await step(records, movesPast(records, fetched));
    });
    await Promise.all(lanes);

    const withoutRecords = fetched
      .filter(({ messages }) => messages.length === 0)
      .map(({ from, next, epoch = null }) => ({ cursor: from, to: next, epoch }));
    if (withoutRecords.length > 0) await step([], withoutRecords);
  }

  /** Waits out PostgreSQL. A failure of Kafka ends the generation, and then this gives nothing. */
  private async patiently<T>(work: () => Promise<T>): Promise<T | undefined> {
    let result: T | undefined;
    await this.context.retries.keepTrying(async () => {
      try {
        result = await work();
      } catch (error) {
        if (!isKafkaFailure(error)) throw error;
        this.fail(error);
      }
    }, this.ended.signal);
    return result;
  }

  /** Answers false if the generation ended first. With no time, it waits for that. */
  private async pause(time?: number): Promise<boolean> {
    const { signal } = this.ended;
    await (time === undefined
      ? this.unlessEnded(new Promise(() => undefined))
      : sleep(time, undefined, { signal }).catch(() => undefined));
    return !signal.aborted;
  }

  private unlessEnded<T>(work: Promise<T>): Promise<T | undefined> {
    const { signal } = this.ended;
    return new Promise((resolve, reject) => {
      const giveUp = (): void => resolve(undefined);
      if (signal.aborted) giveUp();
      signal.addEventListener('abort', giveUp);
      void work.then(resolve, reject).finally(() => signal.removeEventListener('abort', giveUp));
    });
  }

  private guard(work: Promise<void>): Promise<void> {
    return work.catch((error: unknown) => this.fail(error));
  }

  private fail(error: unknown): void {
    this.failure ??= { error };
    this.end();
  }
}

/** A former leader that keeps a replica goes on answering fetches, however far it falls behind. */
function hasNewLeader({ name, leaders }: Topic, { all }: Cursors): boolean {
  return all.some(
    ({ topic, partition, leader }) => topic === name && leaders.get(partition) !== leader,
  );
}

/** With a partition's last record, its cursor also passes the markers and empty batches behind it. */
function movesPast(records: StreamRecord[], fetched: Fetched<Cursor>[]): Move[] {
  return fetched.flatMap(({ from, messages, next, epoch = null }) => {
    const last = records.findLast(
      ({ topic, partition }) => partition === from.partition && topic === from.name,
    );
    if (!last) return [];
    const to = last.offset === messages.at(-1)?.offset ? next : last.offset + 1;
    return { cursor: from, to, epoch, time: last.timestamp };
  });
}
