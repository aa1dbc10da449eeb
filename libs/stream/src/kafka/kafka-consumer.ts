import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import type { EachBatchPayload, Kafka } from 'kafkajs';
import {
  MAX_BATCH_RECORDS,
  type Consumer,
  type LogRecord,
  type LogReporter,
  type Subscription,
} from '../log';
import { Persistence } from '../persistence';
import type { FetchedMessage } from './bound-fetches';
import { explain } from './explain';
import type { Names } from './names';

const HEARTBEAT_INTERVAL = 2000;
const REJOIN_PAUSE = 1000;
const FAILURES_WORTH_A_WARNING = 3;

/** One member of a consumer group. Whatever ends its connection, it joins again until stopped. */
export class KafkaConsumer implements Consumer {
  private readonly stopping = new AbortController();
  private readonly persistence: Persistence;
  private readonly running: Promise<void>;
  private trouble: string | undefined = 'joining its consumer group';
  private failures = 0;

  constructor(
    private readonly kafka: Kafka,
    private readonly names: Names,
    private readonly subscription: Subscription,
    private readonly prepare: () => Promise<unknown>,
    private readonly logger: LogReporter,
  ) {
    this.persistence = new Persistence(subscription.group, logger);
    this.running = this.run();
  }

  problem(stuckAfter?: number): string | undefined {
    return this.trouble ?? this.persistence.problem(stuckAfter);
  }

  async stop(): Promise<void> {
    this.stopping.abort();
    await this.running;
  }

  private async run(): Promise<void> {
    const { signal } = this.stopping;
    const stopped = once(signal, 'abort');
    while (!signal.aborted) {
      try {
        await this.prepare();
        await this.consumeUntil(stopped);
      } catch (error) {
        this.trouble = explain(error).message;
        // One failure is routine: a new broker is still loading its coordinator, for one.
        if (++this.failures === FAILURES_WORTH_A_WARNING) {
          this.logger.warn(
            { group: this.subscription.group },
            `waiting for Kafka: ${this.trouble}`,
          );
        }
        await sleep(REJOIN_PAUSE, undefined, { signal }).catch(() => undefined);
      }
    }
  }

  private async consumeUntil(stopped: Promise<unknown>): Promise<void> {
    const consumer = this.kafka.consumer({
      groupId: this.names.group(this.subscription.group),
      // A killed copy keeps its partitions until its session ends, so the session is short.
      sessionTimeout: 10_000,
      rebalanceTimeout: 25_000,
      heartbeatInterval: HEARTBEAT_INTERVAL,
      maxWaitTimeInMs: 1000,
      allowAutoTopicCreation: false,
      retry: { retries: 3, maxRetryTime: 1000, restartOnFailure: () => Promise.resolve(false) },
    });
    const crashed = new Promise<Error>((resolve) => {
      consumer.on(consumer.events.CRASH, ({ payload }) => resolve(payload.error));
    });
    consumer.on(consumer.events.GROUP_JOIN, () => {
      this.trouble = undefined;
      this.failures = 0;
    });

    try {
      await consumer.connect();
      const topics = this.subscription.topics.map((topic) => this.names.topic(topic));
      await consumer.subscribe({ topics, fromBeginning: true });
      await consumer.run({
        eachBatchAutoResolve: false,
        partitionsConsumedConcurrently: 2,
        eachBatch: (payload) => this.onBatch(payload),
      });
      const error = await Promise.race([crashed, stopped.then(() => undefined)]);
      if (error) throw error;
    } finally {
      await consumer.disconnect().catch(() => undefined);
    }
  }

  private async onBatch(payload: EachBatchPayload): Promise<void> {
    const { batch } = payload;
    const topic = this.subscription.topics.find((name) => this.names.topic(name) === batch.topic);

    // kafkajs has no heartbeat of its own while a handler runs. A failed one means a rebalance or a
    // lost broker, and either way these records may be another member's by now.
    const ended = new AbortController();
    const end = (): void => ended.abort();
    const heartbeat = setInterval(
      () => void payload.heartbeat().catch(end),
      HEARTBEAT_INTERVAL / 2,
    );
    this.stopping.signal.addEventListener('abort', end);
    try {
      for (let start = 0; start < batch.messages.length; start += MAX_BATCH_RECORDS) {
        if (this.stopping.signal.aborted || payload.isStale()) return;
        const messages = batch.messages.slice(start, start + MAX_BATCH_RECORDS);
        const records = messages.map((m) => toRecord(topic ?? batch.topic, batch.partition, m));
        const handle = (): Promise<void> => this.subscription.handle(records);
        if (!(await this.persistence.keepTrying(handle, ended.signal))) return;
        payload.resolveOffset(String(records.at(-1)?.offset));
      }
    } finally {
      clearInterval(heartbeat);
      this.stopping.signal.removeEventListener('abort', end);
    }
  }
}

function toRecord(topic: string, partition: number, message: FetchedMessage): LogRecord {
  const headers = Object.entries(message.headers ?? {});
  return {
    topic,
    partition,
    offset: Number(message.offset),
    // A producer may leave the time out, which shows as -1.
    timestamp: Number(message.timestamp) > 0 ? Number(message.timestamp) : Date.now(),
    key: message.key?.toString(),
    value: message.value ?? Buffer.alloc(0),
    headers: Object.fromEntries(headers.map(([name, value]) => [name, value?.toString() ?? ''])),
    ...(message.unreadable && { unreadable: message.unreadable }),
  };
}
