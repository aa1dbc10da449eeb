import { EventEmitter } from 'node:events';
import { LOCKS, SessionLock, type Database } from '@mailtrail/database';
import { InputError, messageOf, OutageError } from '@mailtrail/events';
import { chunkByBytes } from '../chunk-by-bytes';
import { Doorbell } from '../doorbell';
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
import {
  append,
  commit,
  fetchFrom,
  fetchNext,
  join,
  positions,
  timeAt,
  trim,
} from './stream-tables.sql';

const TRIM_INTERVAL = 60_000;
/** Publishers wake the consumers. Polling only finds a write whose acknowledgement was lost. */
const POLL_INTERVAL = 10_000;

/** The stream as tables in PostgreSQL, for one process: one partition a topic, one consumer a group. */
export class EmbeddedStream extends Stream {
  private readonly published = new EventEmitter();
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
    throw new InputError(
      'another mailtrail is running on this database; to run several, set MAILTRAIL_KAFKA_BROKERS',
    );
  }

  async publish(topic: string, records: NewRecord[]): Promise<void> {
    for (const chunk of chunkByBytes(records)) {
      await append(this.database, topic, chunk);
      this.published.emit(topic);
    }
  }

  consume(subscription: GroupSubscription): Consumer {
    const retries = new RetryLoop(subscription.group, this.logger);
    const stopping = new AbortController();
    const loops = subscription.topics.map((topic) =>
      this.follow(topic, subscription, retries, stopping.signal),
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

  positions(group: string, topic: string): Promise<GroupPosition[]> {
    return positions(this.database, group, topic);
  }

  read(topic: string, _partition: number, offset: number): Promise<StreamRecord[]> {
    return fetchFrom(this.database, topic, offset);
  }

  timeAt(topic: string, _partition: number, offset: number): Promise<number | undefined> {
    return timeAt(this.database, topic, offset);
  }

  async ping(): Promise<void> {
    await this.database.query('SELECT');
  }

  async close(): Promise<void> {
    clearInterval(this.trimmer);
    await this.lock.release();
  }

  private async follow(
    topic: string,
    { group, handle }: GroupSubscription,
    retries: RetryLoop,
    signal: AbortSignal,
  ): Promise<void> {
    const bell = new Doorbell();
    const ring = (): void => bell.ring();
    this.published.on(topic, ring);
    signal.addEventListener('abort', ring);

    let records: StreamRecord[] = [];
    const step = async (): Promise<void> => {
      if (records.length === 0) records = await fetchNext(this.database, group, topic);
      const last = records.at(-1);
      if (!last) return;
      await handle(records);
      await commit(this.database, group, last);
      records = [];
      ring();
    };
    await retries.keepTrying(() => join(this.database, group, topic), signal);
    while (await retries.keepTrying(step, signal)) await bell.wait(POLL_INTERVAL);
    this.published.off(topic, ring);
  }
}
