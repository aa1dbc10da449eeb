import { Injectable } from '@nestjs/common';
import { TOPICS, type Observation } from '@mailtrail/events';
import { BackgroundLoop, Logger, within } from '@mailtrail/platform';
import { jsonRecord, Stream } from '@mailtrail/stream';

const RETRY_INTERVAL = 1000;
const STOP_LIMIT = 5000;

interface Waiting {
  observation: Observation;
  isOverdue?: boolean;
  published: () => void;
}

/**
 * Publishes the events of refusals, in batches. A write to the stream cannot be taken back, and may
 * land long after it was given up on. So a refusal stands once its event is on the way, and the
 * event is tried until it lands; otherwise delivered mail could show as rejected.
 */
@Injectable()
export class Rejections {
  private readonly waiting: Waiting[] = [];
  private readonly loop: BackgroundLoop;

  constructor(
    private readonly stream: Stream,
    private readonly logger: Logger,
  ) {
    this.loop = new BackgroundLoop(
      { name: 'publishing of refusals', interval: RETRY_INTERVAL, logger },
      () => this.publish(),
    );
  }

  /** Nothing more is to be refused meanwhile, which also bounds what waits here. */
  get isStalled(): boolean {
    return this.waiting.some(({ isOverdue }) => isOverdue);
  }

  /** Resolves once the event is durable, or the time is up. */
  async record(observation: Observation, milliseconds: number): Promise<void> {
    const waiting: Waiting = { observation, published: () => undefined };
    const published = new Promise<void>((resolve) => (waiting.published = resolve));
    this.waiting.push(waiting);
    this.loop.start();
    this.loop.wake();
    await within(milliseconds, published);
    waiting.isOverdue = true;
  }

  async stop(): Promise<void> {
    const lastTry = this.loop.stop().then(() => this.publish());
    await within(
      STOP_LIMIT,
      lastTry.catch(() => undefined),
    );
    const { length } = this.waiting;
    if (length > 0)
      this.logger.error(`the stream is unavailable, so ${length} refusals have no event`);
  }

  private async publish(): Promise<boolean> {
    const records = this.waiting.map(({ observation }) =>
      jsonRecord(observation.email_id, observation),
    );
    if (records.length === 0) return false;
    await this.stream.publish(TOPICS.observations, records);
    for (const { published } of this.waiting.splice(0, records.length)) published();
    return this.waiting.length > 0;
  }
}
