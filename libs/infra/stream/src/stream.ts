import type { LogFn } from 'pino';

/** Just under the 1 MB that a Kafka broker takes by default. Both streams hold to it. */
export const MAX_RECORD_BYTES = 900_000;
/** The most that a handler is given at once. */
export const MAX_BATCH_RECORDS = 5000;

export interface NewRecord {
  /** Records with one key and one workspace are consumed in the order they were published. */
  key?: string;
  value: Buffer;
  headers?: Record<string, string>;
  /** Whose it is. A stream may let it overtake other workspaces' records, and does not hand this on. */
  workspaceId?: string;
}

export interface StreamRecord extends NewRecord {
  topic: string;
  partition: number;
  offset: number;
  timestamp: number;
  headers: Record<string, string>;
  /** Why the stream could not unpack this. `value` is then a producer's whole batch, as it was stored. */
  unreadable?: string;
}

export interface GroupSubscription {
  group: string;
  topics: string[];
  /**
   * Gets a run of consecutive records from each of some partitions. They are committed when it
   * resolves; if it rejects, it is given the same array again after a pause.
   */
  handle: (records: StreamRecord[]) => Promise<void>;
}

export interface Consumer {
  /** Why it is making no progress; nothing while it is well. Work that outlasts `stuckAfter` is none. */
  problem(stuckAfter?: number): string | undefined;
  /** Whether what holds it up is a failure other than an outage. */
  isHalted(): boolean;
  /** Lets the batch in hand finish, then leaves the group. */
  stop(): Promise<void>;
}

/** A group's place in a partition. Its lag is `end - next`. */
export interface GroupPosition {
  partition: number;
  next: number;
  end: number;
}

export type Reporter = Record<'debug' | 'warn' | 'error', LogFn>;

/** What the services see of Kafka, or of its embedded stand-in. An outage is an `OutageError`. */
export abstract class Stream {
  /** Resolves once the records are durable. If it rejects, some of them may be all the same. */
  abstract publish(topic: string, records: NewRecord[]): Promise<void>;
  /** Starts at the group's committed offset, or else at the earliest record. */
  abstract consume(subscription: GroupSubscription): Consumer;
  /**
   * `next` is where the group will really read on, which after a restore is before its commit. With
   * a workspace, it may be past records that are known to be others'.
   */
  abstract positions(group: string, topic: string, workspaceId?: string): Promise<GroupPosition[]>;
  /** The same as far as the stream alone knows, which Kafka can tell while PostgreSQL is down. */
  committedPositions(group: string, topic: string): Promise<GroupPosition[]> {
    return this.positions(group, topic);
  }
  /**
   * Looks whether the database has fallen behind the stream, as after a restore, and notes it if so.
   * Gives the time at which that was last noticed. A stream within the database never gets ahead.
   */
  lastRestore(): Promise<string | undefined> {
    return Promise.resolve(undefined);
  }
  /** Records what a group has lost of a topic, running or not. Only Kafka drops unread records. */
  findGaps?(group: string, topic: string): Promise<void>;
  /** Some of a partition's records from an offset on, with no group. At its end there are none. */
  abstract read(topic: string, partition: number, offset: number): Promise<StreamRecord[]>;
  /** The timestamp of the record at an offset, if it is still there and has one. */
  abstract timeAt(topic: string, partition: number, offset: number): Promise<number | undefined>;
  abstract ping(): Promise<void>;
  abstract close(): Promise<void>;
  /** Has other workspaces' bulk work in this process stand back, until the result is called. */
  makeWayFor?(workspaceId: string): () => void;
}

export function jsonRecord(key: string, value: object): NewRecord {
  const { workspace_id: workspaceId } = value as { workspace_id?: string };
  return { key, value: Buffer.from(JSON.stringify(value)), workspaceId };
}
