import { Inject, Injectable } from '@nestjs/common';
import { Database } from '@mailtrail/database';
import { TOPICS, type Observation } from '@mailtrail/events';
import {
  Chores,
  drainOutbox,
  Logger,
  SETTINGS,
  type BackgroundLoop,
  type Outbox,
} from '@mailtrail/platform';
import { expireSends, releaseDue, SENDS_CHANNEL } from '@mailtrail/sending';
import type { Settings } from '@mailtrail/settings';
import { Log } from '@mailtrail/stream';
import { Dispatcher } from './dispatch/dispatcher';

const OUTBOX: Outbox<Observation> = {
  table: 'send_outbox',
  topic: TOPICS.observations,
  keyOf: ({ email_id }) => email_id,
};

/** A send is released, its copies are dispatched, their outcomes are published, and it expires. */
@Injectable()
export class Loops extends Chores {
  constructor(
    database: Database,
    log: Log,
    logger: Logger,
    private readonly dispatcher: Dispatcher,
    @Inject(SETTINGS) settings: Settings,
  ) {
    super(logger);
    const { eventRetention, sendLifetime, smtpUrl } = settings;
    this.expiring('send expiry', eventRetention, () => expireSends(database, eventRetention));
    if (!smtpUrl) return;

    const publish = this.whenWoken('send outcome publishing', () =>
      drainOutbox(database, log, OUTBOX),
    );
    const dispatch: BackgroundLoop = this.whenWoken('send dispatch', () =>
      dispatcher.turn({ onAttempted: () => dispatch.wake(), onRecorded: () => publish.wake() }),
    );
    this.whenNotified(
      'send release',
      { database, channel: SENDS_CHANNEL, others: [dispatch] },
      () => releaseDue(database, log, sendLifetime),
    );
  }

  override async onModuleDestroy(): Promise<void> {
    await super.onModuleDestroy();
    await this.dispatcher.finish();
  }
}
