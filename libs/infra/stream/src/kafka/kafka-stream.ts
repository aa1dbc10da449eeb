import { setTimeout as sleep } from 'node:timers/promises';
import { DataError, StatementError, type Database } from '@mailtrail/database';
import { InputError, OutageError } from '@mailtrail/events';
import type { KafkaOptions } from '@mailtrail/settings';
import { Kafka, logLevel, type Producer, type SASLOptions } from 'kafkajs';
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
import { Brokers } from './brokers';
import { COMPRESSION_TYPES, registerCodecs } from './codecs';
import { createTopics } from './create-topics';
import { explain } from './explain';
import { KafkaConsumer } from './kafka-consumer';
import { Names } from './names';
import { peek, peekTime } from './peek';
import { Positions } from './positions/positions';
import { sendWhole } from './send-whole';
import { stopIdleSpin } from './stop-idle-spin';
import { toRecord } from './to-record';
import { errorTypeOf } from './wire/exchange';
import { createPartitioner } from './wire/partitioner';
import { writeProduces } from './wire/write-produces';

const START_WAIT = 8000;
/** How soon a producer uses new partitions. */
const METADATA_AGE = 5000;

/** The stream on Apache Kafka. It connects at first use, so a service can start while Kafka is down. */
export class KafkaStream extends Stream {
  private readonly kafka: Kafka;
  private readonly producer: Producer;
  private readonly brokers: Brokers;
  private readonly groups: Positions;
  private readonly names: Names;
  private connecting?: Promise<void>;
  private isConnected = false;
  private lastRefusal?: string;

  /** Fails if the broker refuses the settings, which waiting would not mend. It may be down. */
  static async open(
    options: KafkaOptions,
    database: Database,
    logger: Reporter,
  ): Promise<KafkaStream> {
    const stream = new KafkaStream(options, database, logger);
    try {
      await Promise.race([stream.connect(), sleep(START_WAIT, undefined, { ref: false })]);
    } catch (error) {
      const { message, isRefusal, bug } = explain(error);
      if (isRefusal || bug) {
        await stream.close();
        throw bug ?? new InputError(`cannot use Kafka: ${message}`);
      }
      logger.warn(`waiting for Kafka: ${message}`);
    }
    return stream;
  }

  constructor(
    private readonly options: KafkaOptions,
    private readonly database: Database,
    private readonly logger: Reporter,
  ) {
    super();
    registerCodecs();
    writeProduces();
    stopIdleSpin();
    this.names = new Names(options.prefix);
    this.kafka = new Kafka({
      clientId: 'mailtrail',
      brokers: options.brokers,
      ssl: options.tls,
      // A copy, since kafkajs writes to it.
      sasl: options.sasl && ({ ...options.sasl } as SASLOptions),
      connectionTimeout: 5000,
      // Callers wait outages out themselves, and can say so meanwhile.
      retry: { retries: 3, initialRetryTime: 100, maxRetryTime: 1000 },
      // kafkajs calls much that is routine an error. What matters reaches the caller as an exception.
      logLevel: logLevel.WARN,
      logCreator: () => (entry) =>
        logger.debug({ kafka: entry.log.error as unknown }, entry.log.message),
    });
    this.brokers = new Brokers(this.kafka);
    this.groups = new Positions(this.brokers, database, this.names, logger);
    this.producer = this.kafka.producer({
      allowAutoTopicCreation: false,
      createPartitioner,
      metadataMaxAge: METADATA_AGE,
      // `sendWhole` retries.
      retry: { retries: 0 },
    });
  }

  async publish(topic: string, records: NewRecord[]): Promise<void> {
    const compression = COMPRESSION_TYPES[this.options.compression ?? 'none'];
    // One request at a time, so that a retry cannot overtake the next.
    for (const messages of chunkByBytes(records)) {
      await this.call(() =>
        sendWhole(this.producer, {
          topic: this.names.topic(topic),
          messages,
          acks: -1,
          compression,
        }),
      );
    }
  }

  consume(subscription: GroupSubscription): Consumer {
    const { kafka, names, database, logger } = this;
    const prepare = (): Promise<void> => this.withTopics(() => this.checkTopics());
    return new KafkaConsumer({ kafka, names, database, logger, prepare }, subscription);
  }

  positions(group: string, topic: string): Promise<GroupPosition[]> {
    return this.call(() => this.groups.of(group, topic));
  }

  override committedPositions(group: string, topic: string): Promise<GroupPosition[]> {
    return this.call(() => this.groups.committed(group, topic));
  }

  override lastRestore(): Promise<string | undefined> {
    return this.call(async () => {
      await this.describeTopics();
      return this.groups.lastRestore();
    });
  }

  override async findGaps(group: string, topic: string): Promise<void> {
    await this.call(() => this.groups.settle(group, topic));
  }

  async read(topic: string, partition: number, offset: number): Promise<StreamRecord[]> {
    const place = { topic: this.names.topic(topic), partition, offset };
    const found = await this.call(() => peek(this.brokers, place));
    return found.map((message) => toRecord(topic, partition, message));
  }

  timeAt(topic: string, partition: number, offset: number): Promise<number | undefined> {
    const place = { topic: this.names.topic(topic), partition, offset };
    return this.call(() => peekTime(this.brokers, place));
  }

  ping(): Promise<void> {
    return this.call(() => this.checkTopics());
  }

  async close(): Promise<void> {
    await Promise.allSettled([this.producer.disconnect(), this.brokers.close()]);
  }

  /** A partition without a leader is a matter only for those who read or write its topic. */
  private async checkTopics(): Promise<void> {
    try {
      await this.describeTopics();
    } catch (error) {
      if (errorTypeOf(error) !== 'LEADER_NOT_AVAILABLE') throw error;
    }
  }

  private async describeTopics(): Promise<void> {
    await this.brokers.describe(this.options.topics.map((topic) => this.names.topic(topic)));
  }

  /**
   * Every error of Kafka's but a bug is an outage, whatever kafkajs calls it: sizes were checked
   * beforehand. So is a refused login, since the data is not to blame, but that one is also logged.
   */
  private async call<T>(request: () => Promise<T>): Promise<T> {
    try {
      return await this.withTopics(request);
    } catch (error) {
      if ([OutageError, StatementError, DataError].some((kind) => error instanceof kind))
        throw error;
      const { message, isRefusal, bug } = explain(error);
      if (bug) throw bug;
      if (isRefusal && message !== this.lastRefusal) {
        this.lastRefusal = message;
        this.logger.warn(`cannot use Kafka: ${message}`);
      }
      throw new OutageError('Kafka', new Error(message, { cause: error }));
    }
  }

  /** Makes the topics again if one has gone, as when a broker comes back empty. */
  private async withTopics<T>(request: () => Promise<T>): Promise<T> {
    await this.connect();
    try {
      return await request();
    } catch (error) {
      if (errorTypeOf(error) !== 'UNKNOWN_TOPIC_OR_PARTITION') throw error;
      if (this.isConnected) [this.isConnected, this.connecting] = [false, undefined];
      await this.connect();
      return request();
    }
  }

  private connect(): Promise<void> {
    this.connecting ??= (async () => {
      // A new one, since a used one fails on the topics that it remembers.
      const admin = this.kafka.admin();
      try {
        await admin.connect();
        await createTopics(admin, this.names, this.options);
        await this.producer.connect();
        this.isConnected = true;
      } catch (error) {
        this.connecting = undefined;
        throw error;
      } finally {
        await admin.disconnect().catch(() => undefined);
      }
    })();
    return this.connecting;
  }
}
