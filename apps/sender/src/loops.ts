import { Inject, Injectable } from '@nestjs/common';
import { Database } from '@mailtrail/database';
import { JobRunner } from '@mailtrail/jobs';
import { Chores, Logger, SETTINGS } from '@mailtrail/platform';
import {
  CopyJobs,
  expireSends,
  OutboxPublisher,
  releaseDue,
  SENDS_CHANNEL,
} from '@mailtrail/sending';
import type { Settings } from '@mailtrail/settings';
import { EmbeddedStream, Stream } from '@mailtrail/stream';
import { Registry } from 'prom-client';
import { SenderMetrics } from './metrics';

/** A send is released, its copies go to the relay, their outcomes are published, and it expires. */
@Injectable()
export class SenderLoops extends Chores {
  constructor(
    database: Database,
    stream: Stream,
    logger: Logger,
    registry: Registry,
    copies: CopyJobs,
    publisher: OutboxPublisher,
    metrics: SenderMetrics,
    @Inject(SETTINGS) settings: Settings,
  ) {
    super(logger);
    const { eventRetention, sendLifetime, smtpUrl } = settings;
    this.expiring('send expiry', eventRetention, () => expireSends(database, eventRetention));
    if (!smtpUrl) return;

    const runner = this.run(
      new JobRunner(copies, {
        database,
        logger,
        registry,
        isAlone: stream instanceof EmbeddedStream,
        onRecorded(outcomes) {
          publisher.wake();
          for (const { result } of outcomes) if (result.about) metrics.count(result);
        },
      }),
    );
    this.whenNotified(
      'send release',
      { database, channel: SENDS_CHANNEL, others: [runner, publisher] },
      () => releaseDue(database, sendLifetime),
    );
  }
}
