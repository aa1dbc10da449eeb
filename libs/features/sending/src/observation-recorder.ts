import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import { Database } from '@mailtrail/database';
import { OutageError, TOPICS, type Observation } from '@mailtrail/events';
import { BackgroundLoop, Logger, within } from '@mailtrail/platform';
import { jsonRecord, Stream } from '@mailtrail/stream';
import { addToObservationOutbox } from './observation-outbox';
import { OutboxPublisher } from './outbox-publisher';

const RETRY_INTERVAL = 1000;
/** How long the outbox, and then the stream, is given to take a batch. */
const WRITE_LIMIT = 2000;
const MAX_WAITING = 10_000;

interface Waiting {
  observation: Observation;
  isOverdue?: boolean;
  stored: () => void;
}

/**
 * Keeps the observations that no other change goes with, such as a click. They go to the outbox, or
 * straight to the stream while PostgreSQL is away, and wait in memory while both are. A write may land
 * long after it was given up on, so each is tried until it is known to have. A repeat is harmless.
 */
@Injectable()
export class ObservationRecorder implements OnModuleDestroy {
  private readonly waiting: Waiting[] = [];
  private readonly loop: BackgroundLoop;

  constructor(
    private readonly database: Database,
    private readonly stream: Stream,
    private readonly publisher: OutboxPublisher,
    private readonly logger: Logger,
  ) {
    const pace = { name: 'recording of observations', interval: RETRY_INTERVAL };
    this.loop = new BackgroundLoop({ ...pace, logger }, () => this.storeWaiting());
  }

  /** Whether one has outlasted the patience of its caller. */
  get isStalled(): boolean {
    return this.waiting.some(({ isOverdue }) => isOverdue);
  }

  /** Answers true once it is durable, or false when the time is up. Throws if it cannot even wait. */
  async record(observation: Observation, milliseconds: number): Promise<boolean> {
    if (this.waiting.length >= MAX_WAITING) {
      throw new OutageError('PostgreSQL', { message: `${MAX_WAITING} events wait for it already` });
    }
    const waiting: Waiting = { observation, stored: () => undefined };
    const stored = new Promise<true>((resolve) => (waiting.stored = () => resolve(true)));
    this.waiting.push(waiting);
    this.loop.start();
    this.loop.wake();
    waiting.isOverdue = !(await within(milliseconds, stored));
    return !waiting.isOverdue;
  }

  async onModuleDestroy(): Promise<void> {
    await this.loop.stop();
    // The count below reports a failure.
    await this.storeWaiting().catch(() => undefined);
    const { length } = this.waiting;
    if (length > 0)
      this.logger.error(`PostgreSQL and the stream are unavailable, so ${length} events are lost`);
  }

  private async storeWaiting(): Promise<boolean> {
    const batch = this.waiting.map(({ observation }) => observation);
    if (batch.length === 0) return false;
    try {
      await inTime('PostgreSQL', addToObservationOutbox(this.database, batch));
      this.publisher.wake();
    } catch {
      const records = batch.map((each) => jsonRecord(each.email_id, each));
      await inTime('Kafka', this.stream.publish(TOPICS.observations, records));
    }
    for (const { stored } of this.waiting.splice(0, batch.length)) stored();
    return this.waiting.length > 0;
  }
}

async function inTime(dependency: OutageError['dependency'], write: Promise<void>): Promise<void> {
  const isDone = await within(
    WRITE_LIMIT,
    write.then(() => true),
  );
  if (!isDone) throw new OutageError(dependency, { message: 'no answer in time' });
}
