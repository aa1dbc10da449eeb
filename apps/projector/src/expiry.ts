import { Inject, Injectable } from '@nestjs/common';
import { HistoryStore } from '@mailtrail/history';
import { Chores, Logger, SETTINGS } from '@mailtrail/platform';
import type { Settings } from '@mailtrail/settings';

const MINUTE = 60_000;

/** Keeps history bounded. */
@Injectable()
export class HistoryExpiry extends Chores {
  constructor(history: HistoryStore, logger: Logger, @Inject(SETTINGS) settings: Settings) {
    super(logger);
    const interval = Math.min(MINUTE, settings.eventRetention / 10, settings.statsRetention / 10);
    this.repeat({ name: 'retention', interval }, async () => {
      await history.expire(settings);
      return false;
    });
  }
}
