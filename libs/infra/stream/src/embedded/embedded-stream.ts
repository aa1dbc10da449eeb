import { EventEmitter } from 'node:events';
import { LOCKS, SessionLock, type Database } from '@mailtrail/database';
import { InputError, messageOf, OutageError } from '@mailtrail/events';
import { chunkByBytes } from '../chunk-by-bytes';
import {
  Stream,
  type Consumer,
  type GroupPosition,
  type GroupSubscription,
  type StreamRecord,
  type Reporter,
  type NewRecord,
} from '../stream';
import { DEAD_LETTER_RETENTION } from '../retention';
import { RetryLoop } from '../retry-loop';
import { cutIntoBatches } from './cut-into-batches';
import { RightOfWay } from './right-of-way';
import { append, fetchFrom, positions, timeAt, trim } from './stream-tables.sql';
import { TopicReader } from './topic-reader';

const TRIM_INTERVAL = 60_000;
const NOT_ALONE =
  'another mailtrail is running on this database; to run several, set MAILTRAIL_KAFKA_BROKERS';

/**
 * The stream as tables in PostgreSQL, for one process: one partition a topic, one consumer a group.
 * Within the partition each workspace has a lane, and can overtake the others.
 */
export class EmbeddedStream extends Stream {
  private readonly published = new EventEmitter();
  private readonly rightOfWay = new RightOfWay();
  private readonly trimmer: NodeJS.Timeout;

  private constructor(
    private readonly database: Database,
    private readonly lock: SessionLock,
    private readonly logger: Reporter,
  ) {
    super();
    this.trimmer = setInterval(() => {
      trim(database, DEAD_LETTER_RETENTION).catch((error: unknown) => {
        if (error instanceof OutageError) logger.debug(messageOf(error));
        else logger.error({ err: error }, 'trimming the stream failed');
      });
    }, TRIM_INTERVAL).unref();
  }

  static async open(database: Database, logger: Reporter): Promise<EmbeddedStream> {
    const lock = await SessionLock.acquire(database, LOCKS.embeddedStream);
    if (lock) return new EmbeddedStream(database, lock, logger);
    throw new InputError(NOT_ALONE);
  }

  async publish(topic: string, records: NewRecord[]): Promise<void> {
    for (const chunk of chunkByBytes(records)) {
      await append(this.database, topic, cutIntoBatches(chunk));
      this.published.emit(topic);
    }
  }

  consume(subscription: GroupSubscription): Consumer {
    const retries = new RetryLoop(subscription.group, this.logger);
    const stopping = new AbortController();
    const { database, rightOfWay } = this;
    const surroundings = { database, rightOfWay, retries, signal: stopping.signal };
    const loops = subscription.topics.map((topic) =>
      this.follow(topic, new TopicReader(topic, subscription, surroundings)),
    );
    return {
      problem: (stuckAfter) => retries.problem(stuckAfter),
      isHalted: () => retries.isHalted(),
      stop: async () => {
        stopping.abort();
        await Promise.all(loops);
      },
    };
  }

  positions(group: string, topic: string, workspaceId?: string): Promise<GroupPosition[]> {
    return positions(this.database, group, topic, workspaceId);
  }

  override makeWayFor(workspaceId: string): () => void {
    return this.rightOfWay.beginSmall([workspaceId]);
  }

  read(topic: string, _partition: number, offset: number): Promise<StreamRecord[]> {
    return fetchFrom(this.database, topic, offset);
  }

  timeAt(topic: string, _partition: number, offset: number): Promise<number | undefined> {
    return timeAt(this.database, topic, offset);
  }

  async ping(): Promise<void> {
    await this.database.query('SELECT');
    if (this.lock.isTakenOver) throw new InputError(NOT_ALONE);
  }

  async close(): Promise<void> {
    clearInterval(this.trimmer);
    await this.lock.release();
  }

  private async follow(topic: string, reader: TopicReader): Promise<void> {
    const wake = (): void => reader.wake();
    this.published.on(topic, wake);
    await reader.run();
    this.published.off(topic, wake);
  }
}
