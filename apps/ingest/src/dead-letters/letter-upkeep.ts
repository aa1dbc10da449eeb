import { Inject, Injectable } from '@nestjs/common';
import { Database } from '@mailtrail/database';
import { publishReplays, trimLetters } from '@mailtrail/dead-letters';
import { Chores, Logger, SETTINGS, subscriptionsOf } from '@mailtrail/platform';
import type { Settings } from '@mailtrail/settings';
import { Stream } from '@mailtrail/stream';

const REPLAY_INTERVAL = 2000;
const TRIM_INTERVAL = 3_600_000;
/** A trim reads the whole table, so a flood of letters shares one. */
const TRIM_DELAY = 10_000;

/** Publishes the replays that the API and the command line ask for, and keeps the table bounded. */
@Injectable()
export class LetterUpkeep extends Chores {
  private trimAt = 0;

  constructor(
    database: Database,
    stream: Stream,
    logger: Logger,
    @Inject(SETTINGS) settings: Settings,
  ) {
    super(logger);
    const options = { name: 'dead letter upkeep', interval: REPLAY_INTERVAL };
    const topicsOf = subscriptionsOf(settings);
    this.repeat(options, async () => {
      if (Date.now() >= this.trimAt) {
        this.trimAt = Date.now() + TRIM_INTERVAL;
        const count = await trimLetters(database);
        if (count > 0)
          logger.warn({ count }, 'the list of dead letters is full; dropped the oldest');
      }
      return publishReplays(database, stream, topicsOf);
    });
  }

  trimSoon(): void {
    this.trimAt = Math.min(this.trimAt, Date.now() + TRIM_DELAY);
  }
}
