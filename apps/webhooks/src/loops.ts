import { Inject, Injectable } from '@nestjs/common';
import { Database } from '@mailtrail/database';
import { JobRunner } from '@mailtrail/jobs';
import { Chores, Logger, SETTINGS } from '@mailtrail/platform';
import type { Settings } from '@mailtrail/settings';
import { EmbeddedStream, Stream } from '@mailtrail/stream';
import { DeliveryJobs, Replayer, sweep } from '@mailtrail/webhooks';
import { Registry } from 'prom-client';
import { WebhookMetrics } from './metrics';

const LONGEST_SWEEP_INTERVAL = 60_000;

/** Deliveries are posted, replays are queued, and what is past its retention is cleared away. */
@Injectable()
export class WebhookLoops extends Chores {
  private readonly runner: { wake(): void };

  constructor(
    database: Database,
    stream: Stream,
    logger: Logger,
    registry: Registry,
    deliveries: DeliveryJobs,
    replayer: Replayer,
    metrics: WebhookMetrics,
    @Inject(SETTINGS) { webhookRetention }: Settings,
  ) {
    super(logger);
    this.runner = this.run(
      new JobRunner(deliveries, {
        database,
        logger,
        registry,
        isAlone: stream instanceof EmbeddedStream,
        onRecorded: (outcomes) => metrics.countOutcomes(outcomes),
      }),
    );

    this.repeat({ name: 'webhook replay', interval: 1000 }, async () => {
      const hasQueued = await replayer.queuePage();
      if (hasQueued) this.lookForWork();
      return hasQueued;
    });

    const interval = Math.min(webhookRetention, LONGEST_SWEEP_INTERVAL);
    this.repeat({ name: 'webhook retention', interval }, async () => {
      const { expired, hasMore } = await sweep(database, webhookRetention);
      metrics.countExpired(expired);
      if (expired > 0) logger.warn({ count: expired }, 'webhook deliveries have expired unsent');
      return hasMore;
    });
  }

  lookForWork(): void {
    this.runner.wake();
  }
}
