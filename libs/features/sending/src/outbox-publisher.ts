import { setTimeout as sleep } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import { Database } from '@mailtrail/database';
import { Chores, Logger, measureOutbox, type BackgroundLoop } from '@mailtrail/platform';
import { Stream } from '@mailtrail/stream';
import { Registry } from 'prom-client';
import {
  drainObservationOutbox,
  OBSERVATION_OUTBOX,
  spanOfObservationOutbox,
} from './observation-outbox';

/** Whoever adds to the outbox wakes the loop. The interval is for what a dead process left. */
const PACE = { name: 'observation publishing', interval: 5000, retryInterval: 1000 };
const CATCH_UP_LIMIT = 1000;

/** Drains the observation outbox. Each service that adds to it runs one, and so needs no other. */
@Injectable()
export class OutboxPublisher extends Chores {
  private readonly loop: BackgroundLoop;
  private readonly stopping = new AbortController();

  constructor(
    private readonly database: Database,
    stream: Stream,
    logger: Logger,
    registry: Registry,
  ) {
    super(logger);
    measureOutbox(registry, database, OBSERVATION_OUTBOX);
    this.loop = this.repeat(PACE, () =>
      drainObservationOutbox(database, stream, this.stopping.signal),
    );
  }

  wake(): void {
    this.loop.wake();
  }

  /** Waits a moment for what is in the outbox now to be published. */
  async catchUp(): Promise<void> {
    const deadline = performance.now() + CATCH_UP_LIMIT;
    let span = await spanOfObservationOutbox(this.database);
    const last = span?.last ?? 0;
    if (span) this.wake();
    while (span && span.first <= last && performance.now() < deadline) {
      await sleep(10);
      span = await spanOfObservationOutbox(this.database);
    }
  }

  override onModuleDestroy(): Promise<void> {
    this.stopping.abort();
    return super.onModuleDestroy();
  }
}
