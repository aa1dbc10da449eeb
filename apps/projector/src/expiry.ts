import { Inject, Injectable } from '@nestjs/common';
import { Database } from '@mailtrail/database';
import { turnPeriods } from '@mailtrail/history';
import { Chores, Logger, SETTINGS } from '@mailtrail/platform';
import type { Settings } from '@mailtrail/settings';

const MINUTE = 60_000;

/** Keeps the projector's tables bounded. */
@Injectable()
export class Retention extends Chores {
  constructor(database: Database, logger: Logger, @Inject(SETTINGS) settings: Settings) {
    super(logger);
    const interval = Math.min(MINUTE, settings.eventRetention / 10, settings.statsRetention / 10);
    this.repeat({ name: 'retention', interval }, async () => {
      await turnPeriods(database, settings);
      return false;
    });
  }
}
