import { Inject, Injectable } from '@nestjs/common';
import { Database } from '@mailtrail/database';
import { Claimant, JobRunner } from '@mailtrail/jobs';
import {
  drainIdentityOutbox,
  expireOutreach,
  fireTimers,
  IDENTITY_CHANNEL,
  IDENTITY_OUTBOX,
  PendingJobs,
  PollJobs,
  SentimentJobs,
} from '@mailtrail/outreach';
import { Chores, Logger, measureOutbox, SETTINGS } from '@mailtrail/platform';
import { OutboxPublisher } from '@mailtrail/sending';
import type { Settings } from '@mailtrail/settings';
import { EmbeddedStream, Stream } from '@mailtrail/stream';
import { Registry } from 'prom-client';

/**
 * A change to any identity, by any process, wakes these. Each kind of job has a runner with slots
 * of its own, so none can starve another.
 */
@Injectable()
export class OutreachLoops extends Chores {
  constructor(
    database: Database,
    stream: Stream,
    logger: Logger,
    registry: Registry,
    pending: PendingJobs,
    polls: PollJobs,
    sentiments: SentimentJobs,
    publisher: OutboxPublisher,
    @Inject(SETTINGS) settings: Settings,
  ) {
    super(logger);
    measureOutbox(registry, database, IDENTITY_OUTBOX);
    const isAlone = stream instanceof EmbeddedStream;
    const shared = { database, logger, registry, isAlone, claimant: new Claimant(database) };
    const others = [
      this.run(new JobRunner(pending, shared)),
      this.run(new JobRunner(polls, shared)),
      this.run(new JobRunner(sentiments, shared)),
      this.whenWoken('outreach publishing', () => drainIdentityOutbox(database, stream)),
      publisher,
    ];
    this.whenNotified('no-reply timers', { database, channel: IDENTITY_CHANNEL, others }, () =>
      fireTimers(database),
    );
    this.expiring('outreach expiry', settings.outreachRetention, () =>
      expireOutreach(database, settings),
    );
  }
}
