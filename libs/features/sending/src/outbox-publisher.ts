import { Injectable } from '@nestjs/common';
import { Database } from '@mailtrail/database';
import { Chores, Logger, measureOutbox, type BackgroundLoop } from '@mailtrail/platform';
import { Stream } from '@mailtrail/stream';
import { Registry } from 'prom-client';
import { drainObservationOutbox, OBSERVATION_OUTBOX } from './observation-outbox';

/** Whoever adds to the outbox wakes the loop. The interval is for what a dead process left. */
const PACE = { name: 'observation publishing', interval: 5000, retryInterval: 1000 };

/** Drains the observation outbox. Each service that adds to it runs one, and so needs no other. */
@Injectable()
export class OutboxPublisher extends Chores {
  private readonly loop: BackgroundLoop;
  private readonly stopping = new AbortController();

  constructor(database: Database, stream: Stream, logger: Logger, registry: Registry) {
    super(logger);
    measureOutbox(registry, database, OBSERVATION_OUTBOX);
    this.loop = this.repeat(PACE, () =>
      drainObservationOutbox(database, stream, this.stopping.signal),
    );
  }

  wake(): void {
    this.loop.wake();
  }

  override onModuleDestroy(): Promise<void> {
    this.stopping.abort();
    return super.onModuleDestroy();
  }
}
