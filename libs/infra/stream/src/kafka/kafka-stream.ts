import { setTimeout as sleep } from 'node:timers/promises';
import { InputError, OutageError } from '@mailtrail/events';
import type { KafkaOptions } from '@mailtrail/settings';
import { Kafka, logLevel, type Admin, type Producer, type SASLOptions } from 'kafkajs';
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
import { COMPRESSION_TYPES, registerCodecs } from './codecs';
import { createTopics } from './create-topics';
import { explain } from './explain';
import { KafkaConsumer } from './kafka-consumer';
import { Names } from './names';
import { RecordPeeker } from './record-peeker';
import { stopIdleSpin } from './stop-idle-spin';
import { toRecord } from './to-record';
import { createPartitioner } from './wire/partitioner';
import { readFetches } from './wire/read-fetches';
import { writeProduces } from './wire/write-produces';

const START_WAIT = 8000;

/** The stream on Apache Kafka. It connects at first use, so a service can start while Kafka is down. */
export class KafkaStream extends Stream {
  private readonly kafka: Kafka;
  private readonly admin: Admin;
  private readonly producer: Producer;
  private readonly peeker: RecordPeeker;
  private readonly names: Names;
  private connecting?: Promise<void>;
  private lastRefusal?: string;

  /** Fails if the broker refuses the settings, which waiting would not mend. It may be down. */
  static async open(options: KafkaOptions, logger: Reporter): Promise<KafkaStream> {
    const stream = new KafkaStream(options, logger);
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
    private readonly logger: Reporter,
  ) {
    super();
    registerCodecs();
    readFetches();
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
    this.admin = this.kafka.admin();
    this.peeker = new RecordPeeker(this.kafka);
    this.producer = this.kafka.producer({
      allowAutoTopicCreation: false,
      createPartitioner,
      retry: { retries: 3, initialRetryTime: 100, maxRetryTime: 1000 },
    });
  }

  async publish(topic: string, records: NewRecord[]): Promise<void> {
    const compression = COMPRESSION_TYPES[this.options.compression ?? 'none'];
    // One request at a time, so that a retry cannot overtake the next.
    for (const messages of chunkByBytes(records)) {
      await this.call(() =>
        this.producer.send({ topic: this.names.topic(topic), messages, acks: -1, compression }),
      );
    }
  }

  consume(subscription: GroupSubscription): Consumer {
    return new KafkaConsumer(
      this.kafka,
      this.names,
      subscription,
      () => this.connect(),
      this.logger,
    );
  }

  positions(group: string, name: string): Promise<GroupPosition[]> {
    const topic = this.names.topic(name);
    return this.call(async () => {
      const [committed] = await this.admin.fetchOffsets({
        groupId: this.names.group(group),
        topics: [topic],
      });
      const bounds = await this.admin.fetchTopicOffsets(topic);
      return bounds.map(({ partition, low, high }) => {
        // A partition that was never committed reads -1, and counts from its earliest record.
        const offset = committed?.partitions.find((p) => p.partition === partition)?.offset ?? -1;
        return { partition, next: Math.max(Number(offset), Number(low)), end: Number(high) };
      });
    });
  }

  async read(topic: string, partition: number, offset: number): Promise<StreamRecord[]> {
    const found = await this.call(() =>
      this.peeker.read(this.names.topic(topic), partition, offset),
    );
    return found.map((message) => toRecord(topic, partition, message));
  }

  timeAt(topic: string, partition: number, offset: number): Promise<number | undefined> {
    return this.call(() => this.peeker.timeAt(this.names.topic(topic), partition, offset));
  }

  async ping(): Promise<void> {
    await this.call(() => this.admin.describeCluster());
  }

  async close(): Promise<void> {
    await Promise.allSettled([
      this.producer.disconnect(),
      this.admin.disconnect(),
      this.peeker.close(),
    ]);
  }

  /**
   * Every error but a bug is an outage, whatever kafkajs calls it: sizes were checked beforehand. So
   * is a refused login, since the data is not to blame, but that one is also logged.
   */
  private async call<T>(request: () => Promise<T>): Promise<T> {
    try {
      await this.connect();
      return await request();
    } catch (error) {
      const { message, isRefusal, bug } = explain(error);
      if (bug) throw bug;
      if (isRefusal && message !== this.lastRefusal) {
        this.lastRefusal = message;
        this.logger.warn(`cannot use Kafka: ${message}`);
      }
      throw new OutageError('Kafka', new Error(message, { cause: error }));
    }
  }

  private connect(): Promise<void> {
    this.connecting ??= (async () => {
      try {
        await this.admin.connect();
        await createTopics(this.admin, this.names, this.options);
        await this.producer.connect();
      } catch (error) {
        this.connecting = undefined;
        throw error;
      }
    })();
    return this.connecting;
  }
}
