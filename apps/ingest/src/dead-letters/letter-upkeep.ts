import {
  Inject,
  Injectable,
  type OnApplicationBootstrap,
  type OnModuleDestroy,
} from '@nestjs/common';
import { Database } from '@mailtrail/database';
import { publishReplays, trimLetters } from '@mailtrail/dead-letters';
import { BackgroundLoop, Logger, SETTINGS, subscriptionsOf } from '@mailtrail/platform';
import type { Settings } from '@mailtrail/settings';
import { Log } from '@mailtrail/stream';

const REPLAY_INTERVAL = 2000;
const TRIM_INTERVAL = 3_600_000;
/** A trim reads the whole table, so a flood of letters shares one. */
const TRIM_DELAY = 10_000;

/** Publishes the replays that the API and the command line ask for, and keeps the table bounded. */
@Injectable()
export class LetterUpkeep implements OnApplicationBootstrap, OnModuleDestroy {
  private readonly loop: BackgroundLoop;
  private trimAt = 0;

  constructor(database: Database, log: Log, logger: Logger, @Inject(SETTINGS) settings: Settings) {
    const options = { name: 'dead letter upkeep', interval: REPLAY_INTERVAL, logger };
    const topicsOf = subscriptionsOf(settings);
    this.loop = new BackgroundLoop(options, async () => {
      if (Date.now() >= this.trimAt) {
        this.trimAt = Date.now() + TRIM_INTERVAL;
        const count = await trimLetters(database);
        if (count > 0)
          logger.warn({ count }, 'the list of dead letters is full; dropped the oldest');
      }
      return publishReplays(database, log, topicsOf);
    });
  }

  trimSoon(): void {
    this.trimAt = Math.min(this.trimAt, Date.now() + TRIM_DELAY);
  }

  onApplicationBootstrap(): void {
    this.loop.start();
  }

  onModuleDestroy(): Promise<void> {
    return this.loop.stop();
  }
}
