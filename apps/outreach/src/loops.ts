import { Inject, Injectable } from '@nestjs/common';
import { Database } from '@mailtrail/database';
import { TOPICS, type IdentityEvent, type Observation } from '@mailtrail/events';
import { expire, fireTimers, IDENTITY_CHANNEL } from '@mailtrail/outreach';
import {
  Chores,
  drainOutbox,
  Logger,
  SETTINGS,
  type BackgroundLoop,
  type Outbox,
} from '@mailtrail/platform';
import type { Settings } from '@mailtrail/settings';
import { Log } from '@mailtrail/stream';
import { Foreman } from './foreman';

const EVENTS: Outbox<IdentityEvent> = {
  table: 'identity_outbox',
  topic: TOPICS.identities,
  keyOf: ({ workspace_id, identity }) => `${workspace_id} ${identity}`,
};
const OBSERVATIONS: Outbox<Observation> = {
  table: 'outreach_observation_outbox',
  topic: TOPICS.observations,
  keyOf: ({ email_id }) => email_id,
};

/** The service's chores. A change to any identity, by any process, wakes them. */
@Injectable()
export class Loops extends Chores {
  constructor(
    database: Database,
    log: Log,
    logger: Logger,
    private readonly foreman: Foreman,
    @Inject(SETTINGS) settings: Settings,
  ) {
    super(logger);
    const others = [
      this.whenWoken('no-reply timers', () => fireTimers(database)),
      this.whenWoken(
        'outreach publishing',
        async () =>
          (await drainOutbox(database, log, OBSERVATIONS)) || drainOutbox(database, log, EVENTS),
      ),
    ];
    const jobs: BackgroundLoop = this.whenNotified(
      'outreach',
      { database, channel: IDENTITY_CHANNEL, others },
      () => foreman.turn(() => jobs.wake()),
    );
    this.expiring('outreach expiry', settings.outreachRetention, () => expire(database, settings));
  }

  override async onModuleDestroy(): Promise<void> {
    await super.onModuleDestroy();
    await this.foreman.finish();
  }
}
