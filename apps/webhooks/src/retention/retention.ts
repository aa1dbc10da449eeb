import { Inject, Injectable } from '@nestjs/common';
import { Database } from '@mailtrail/database';
import { Chores, Logger, SETTINGS } from '@mailtrail/platform';
import type { Settings } from '@mailtrail/settings';
import { sweep } from '@mailtrail/webhooks';
import { Metrics } from '../metrics';

const LONGEST_INTERVAL = 60_000;

@Injectable()
export class Retention extends Chores {
  constructor(
    database: Database,
    metrics: Metrics,
    @Inject(SETTINGS) { webhookRetention }: Settings,
    logger: Logger,
  ) {
    super(logger);
    const interval = Math.min(webhookRetention, LONGEST_INTERVAL);
    this.repeat({ name: 'webhook retention', interval }, async () => {
      const { expired, hasMore } = await sweep(database, webhookRetention);
      metrics.countExpired(expired);
      if (expired > 0) logger.warn({ count: expired }, 'webhook deliveries have expired unsent');
      return hasMore;
    });
  }
}
