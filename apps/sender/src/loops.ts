import { Inject, Injectable } from '@nestjs/common';
import { Database } from '@mailtrail/database';
import { JobRunner } from '@mailtrail/jobs';
import { Chores, Logger, SETTINGS } from '@mailtrail/platform';
import {
  CopyJobs,
  drainObservationOutbox,
  expireSends,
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
    metrics: SenderMetrics,
    @Inject(SETTINGS) settings: Settings,
  ) {
    super(logger);
    const { eventRetention, sendLifetime, smtpUrl } = settings;
    this.expiring('send expiry', eventRetention, () => expireSends(database, eventRetention));
    if (!smtpUrl) return;

    const publish = this.whenWoken('send outcome publishing', () =>
      drainObservationOutbox(database, stream),
    );
    const runner = this.run(
      new JobRunner(copies, {
        database,
        logger,
        registry,
        isAlone: stream instanceof EmbeddedStream,
        onRecorded(outcomes) {
          publish.wake();
          for (const { result } of outcomes) if (result.about) metrics.count(result);
        },
      }),
    );
    this.whenNotified('send release', { database, channel: SENDS_CHANNEL, others: [runner] }, () =>
      releaseDue(database, stream, sendLifetime),
    );
  }
}
