import { setTimeout as sleep } from 'node:timers/promises';
import type { Database } from '@mailtrail/database';
import type { Kafka } from 'kafkajs';
import { RetryLoop } from '../retry-loop';
import type { Consumer, GroupSubscription, Reporter } from '../stream';
import { Brokers } from './brokers';
import { explain } from './explain';
import { Generation, type ConsumerContext } from './generation';
import { callsForRejoin, GroupMember } from './group-member';
import type { Names } from './names';

const REJOIN_PAUSE = 1000;
/** So many generations in a row that get nowhere are a loop, and no run of rebalances. */
const FALSE_STARTS = 10;
const FAILURES_WORTH_A_WARNING = 3;

export interface Surroundings {
  kafka: Kafka;
  names: Names;
  database: Database;
  logger: Reporter;
  /** Resolves once the topics exist. */
  prepare: () => Promise<unknown>;
}

/** One member of a consumer group. Whatever ends its connection, it joins again until stopped. */
export class KafkaConsumer implements Consumer {
  private readonly stopping = new AbortController();
  private readonly context: ConsumerContext;
  private readonly running: Promise<void>;
  private generation?: Generation;
  private trouble: string | undefined = 'joining its consumer group';
  private failures = 0;
  private falseStarts = 0;
  private hasBug = false;

  constructor(
    private readonly surroundings: Surroundings,
    subscription: GroupSubscription,
  ) {
    const { names, database, logger } = surroundings;
    const { group, topics } = subscription;
    const member = new GroupMember(
      names.group(group),
      topics.map((topic) => names.topic(topic)),
    );
    const retries = new RetryLoop(group, logger);
    this.context = { subscription, names, database, logger, retries, member };
    this.running = this.run();
  }

  problem(stuckAfter?: number): string | undefined {
    return (
      this.context.retries.problem(stuckAfter) ??
      this.trouble ??
      this.generation?.stalls.problem(stuckAfter) ??
      (this.isLooping() ? 'keeps joining its consumer group, and gets no further' : undefined)
    );
  }

  isHalted(): boolean {
    return this.hasBug || this.context.retries.isHalted();
  }

  async stop(): Promise<void> {
    this.stopping.abort();
    this.generation?.end();
    await this.running;
  }

  private async run(): Promise<void> {
    const isStopping = (): boolean => this.stopping.signal.aborted;
    while (!isStopping()) {
      const brokers = new Brokers(this.surroundings.kafka);
      try {
        await this.surroundings.prepare();
        while (!isStopping()) await this.joinAndRead(brokers);
      } catch (error) {
        this.noteFailure(error);
        await this.pause(REJOIN_PAUSE);
      }
      if (isStopping()) await this.context.member.leave().catch(() => undefined);
      // A fetch that still waits for records would hold this up.
      void brokers.close().catch(() => undefined);
    }
  }

  private async joinAndRead(brokers: Brokers): Promise<void> {
    try {
      const assignment = await this.context.member.join(brokers);
      if (this.stopping.signal.aborted) return;
      this.generation = new Generation(this.context, brokers, assignment);
      await this.generation.run(() => {
        this.trouble = undefined;
        this.failures = 0;
        this.hasBug = false;
      });
    } catch (error) {
      if (!callsForRejoin(error)) throw error;
    }
    this.falseStarts = this.generation?.isFruitful ? 0 : this.falseStarts + 1;
    this.generation = undefined;
    await this.pause(REJOIN_PAUSE * Math.min(1, this.falseStarts / FALSE_STARTS));
  }

  private isLooping(): boolean {
    return this.falseStarts >= FALSE_STARTS && !this.generation?.isFruitful;
  }

  private async pause(time: number): Promise<void> {
    await sleep(time, undefined, { signal: this.stopping.signal }).catch(() => undefined);
  }

  private noteFailure(error: unknown): void {
    const { subscription, logger } = this.context;
    const { group } = subscription;
    const { message, bug } = explain(error);
    this.trouble = message;
    // One failure is routine: a broker is being restarted, for one.
    if (++this.failures < FAILURES_WORTH_A_WARNING) return;
    if (bug && !this.hasBug) logger.error({ group, err: bug }, 'the Kafka client failed');
    else if (this.failures === FAILURES_WORTH_A_WARNING) {
      logger.warn({ group }, `waiting for Kafka: ${message}`);
    }
    this.hasBug = bug !== undefined;
  }
}
