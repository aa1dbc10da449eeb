import { Inject, Injectable } from '@nestjs/common';
import { Database } from '@mailtrail/database';
import { idOf, OutageError } from '@mailtrail/events';
import { BackgroundLoop, Logger, SETTINGS, WHEN_WOKEN } from '@mailtrail/platform';
import type { Settings } from '@mailtrail/settings';
import {
  Claims,
  storeOutcomes,
  updateHealth,
  type Outcome,
  type Transition,
} from '@mailtrail/webhooks';
import { Metrics } from '../metrics';

/** How long an outcome waits for others to share its transaction. */
const LINGER = 40;
/** Whatever is sent and not yet recorded is sent again after a crash. */
const MAX_UNRECORDED = 2000;

/** Writes outcomes in batches, and keeps them through an outage. */
@Injectable()
export class Recorder {
  private unrecorded: Outcome[] = [];
  private loop?: BackgroundLoop;
  private linger?: NodeJS.Timeout;

  constructor(
    private readonly database: Database,
    private readonly claims: Claims,
    private readonly metrics: Metrics,
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly logger: Logger,
  ) {}

  get isBehind(): boolean {
    return this.unrecorded.length >= MAX_UNRECORDED;
  }

  /** `onNews` is called when a batch may have given the dispatcher more to do. */
  start(onNews: () => void): void {
    const options = { name: 'webhook recording', ...WHEN_WOKEN, logger: this.logger };
    this.loop = new BackgroundLoop(options, async () => {
      if (await this.flush()) onNews();
      return false;
    });
    this.loop.start();
  }

  add(outcome: Outcome): void {
    this.unrecorded.push(outcome);
    this.linger ??= setTimeout(() => {
      this.linger = undefined;
      this.loop?.wake();
    }, LINGER).unref();
  }

  async stop(): Promise<void> {
    await this.loop?.stop();
    await this.flush().catch(() =>
      this.logger.warn('some webhook attempts could not be recorded, and will be made again'),
    );
  }

  private async flush(): Promise<boolean> {
    const batch = [...this.unrecorded];
    if (batch.length === 0) return false;
    let transitions: Transition[];
    try {
      transitions = await this.database.transaction(async (sql) => {
        await storeOutcomes(sql, this.claims.key, batch);
        return updateHealth(sql, batch, this.settings);
      });
    } catch (error) {
      // Any other error would recur and block all that follows. The lease brings these back.
      if (!(error instanceof OutageError)) this.unrecorded.splice(0, batch.length);
      throw error;
    }

    const wasBehind = this.isBehind;
    this.unrecorded.splice(0, batch.length);
    this.metrics.countOutcomes(batch);
    for (const { endpoint, status, reason } of transitions) {
      const fields = { webhook_id: idOf('whk', endpoint.id), reason };
      this.logger[status === 'active' ? 'info' : 'warn'](
        fields,
        `a webhook endpoint is now ${status}`,
      );
    }
    return (
      wasBehind || transitions.length > 0 || batch.some(({ retryIn }) => retryIn !== undefined)
    );
  }
}
