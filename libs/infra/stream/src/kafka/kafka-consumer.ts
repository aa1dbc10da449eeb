import { once } from 'node:events';
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import type { Batch, EachBatchPayload, Kafka } from 'kafkajs';
import type { Consumer, GroupSubscription, StreamRecord, Reporter } from '../stream';
import { RetryLoop } from '../retry-loop';
import { explain } from './explain';
import { inLanes } from './in-lanes';
import type { Names } from './names';
import { toRecord } from './to-record';
import type { FetchedMessage } from './wire/read-batch';

const HEARTBEAT_INTERVAL = 2000;
/** An idle member can only send a heartbeat, or stop, between two fetches. */
const FETCH_WAIT = 2500;
const PARTITIONS_AT_ONCE = 64;
const REJOIN_PAUSE = 1000;
const FAILURES_WORTH_A_WARNING = 3;

/** One member of a consumer group. Whatever ends its connection, it joins again until stopped. */
export class KafkaConsumer implements Consumer {
  private readonly stopping = new AbortController();
  private readonly retries: RetryLoop;
  private readonly running: Promise<void>;
  private trouble: string | undefined = 'joining its consumer group';
  private failures = 0;
  private hasBug = false;
  private gathering?: { payloads: EachBatchPayload[]; handled: Promise<void> };

  constructor(
    private readonly kafka: Kafka,
    private readonly names: Names,
    private readonly subscription: GroupSubscription,
    private readonly prepare: () => Promise<unknown>,
    private readonly logger: Reporter,
  ) {
    this.retries = new RetryLoop(subscription.group, logger);
    this.running = this.run();
  }

  problem(stuckAfter?: number): string | undefined {
    return this.trouble ?? this.retries.problem(stuckAfter);
  }

  isHalted(): boolean {
    return this.hasBug || this.retries.isHalted();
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
        this.noteFailure(error);
        await sleep(REJOIN_PAUSE, undefined, { signal }).catch(() => undefined);
      }
    }
  }

  private noteFailure(error: unknown): void {
    const { group } = this.subscription;
    const { message, bug } = explain(error);
    this.trouble = message;
    // One failure is routine: a new broker is still loading its coordinator, for one.
    if (++this.failures < FAILURES_WORTH_A_WARNING) return;
    if (bug && !this.hasBug) this.logger.error({ group, err: bug }, 'the Kafka client failed');
    else if (this.failures === FAILURES_WORTH_A_WARNING) {
      this.logger.warn({ group }, `waiting for Kafka: ${message}`);
    }
    this.hasBug = bug !== undefined;
  }

  private async consumeUntil(stopped: Promise<unknown>): Promise<void> {
    const consumer = this.kafka.consumer({
      groupId: this.names.group(this.subscription.group),
      // A killed copy keeps its partitions until its session ends, so the session is short.
      sessionTimeout: 10_000,
      rebalanceTimeout: 25_000,
      heartbeatInterval: HEARTBEAT_INTERVAL,
      maxWaitTimeInMs: FETCH_WAIT,
      allowAutoTopicCreation: false,
      retry: { retries: 3, maxRetryTime: 1000, restartOnFailure: () => Promise.resolve(false) },
    });
    const crashed = new Promise<Error>((resolve) => {
      consumer.on(consumer.events.CRASH, ({ payload }) => resolve(payload.error));
    });
    consumer.on(consumer.events.GROUP_JOIN, () => {
      this.trouble = undefined;
      this.failures = 0;
      this.hasBug = false;
    });

    try {
      await consumer.connect();
      const topics = this.subscription.topics.map((topic) => this.names.topic(topic));
      await consumer.subscribe({ topics, fromBeginning: true });
      await consumer.run({
        eachBatchAutoResolve: false,
        partitionsConsumedConcurrently: PARTITIONS_AT_ONCE,
        eachBatch: (payload) => this.gather(payload),
      });
      const error = await Promise.race([crashed, stopped.then(() => undefined)]);
      if (error) throw error;
    } finally {
      await consumer.disconnect().catch(() => undefined);
    }
  }

  /** kafkajs hands over the partitions of a fetch one by one, all in one turn of the event loop. */
  private gather(payload: EachBatchPayload): Promise<void> {
    if (!this.gathering) {
      const payloads: EachBatchPayload[] = [];
      const handled = nextTurn().then(() => {
        this.gathering = undefined;
        return this.handleFetch(payloads, payload);
      });
      this.gathering = { payloads, handled };
    }
    this.gathering.payloads.push(payload);
    return this.gathering.handled;
  }

  /** Any payload speaks for the whole `member`. */
  private async handleFetch(payloads: EachBatchPayload[], member: EachBatchPayload): Promise<void> {
    const partitions = payloads.map(({ batch }) => this.recordsIn(batch));
    const resolve = (handled: StreamRecord[]): void =>
      payloads.forEach((payload, index) => {
        const { topic, partition } = partitions[index]?.[0] ?? {};
        const last = handled.findLast(
          (each) => each.partition === partition && each.topic === topic,
        );
        if (last) payload.resolveOffset(String(last.offset));
      });

    // kafkajs has no heartbeat of its own while a handler runs. A failed one means a rebalance or a
    // lost broker, and either way these records may be another member's by now.
    const ended = new AbortController();
    const end = (): void => ended.abort();
    const heartbeat = setInterval(() => void member.heartbeat().catch(end), HEARTBEAT_INTERVAL / 2);
    this.stopping.signal.addEventListener('abort', end);
    if (this.stopping.signal.aborted) end();

    const handleLane = async (lane: StreamRecord[][]): Promise<void> => {
      for (const records of lane) {
        const handle = (): Promise<void> => this.subscription.handle(records);
        if (!(await this.retries.keepTrying(handle, ended.signal))) return;
        resolve(records);
      }
    };
    try {
      await Promise.all(inLanes(partitions).map(handleLane));
    } finally {
      clearInterval(heartbeat);
      this.stopping.signal.removeEventListener('abort', end);
    }
    // Left to kafkajs, each partition would commit them all again.
    await member.commitOffsetsIfNecessary(member.uncommittedOffsets());
  }

  private recordsIn({ topic: name, partition, messages }: Batch): StreamRecord[] {
    const topic = this.subscription.topics.find((each) => this.names.topic(each) === name) ?? name;
    return (messages as unknown as FetchedMessage[]).map((each) =>
      toRecord(topic, partition, each),
    );
  }
}
