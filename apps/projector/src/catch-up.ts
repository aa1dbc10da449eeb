import { setTimeout } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import { HistoryStore } from '@mailtrail/history';
import { Chores, Logger } from '@mailtrail/platform';

/** A copy of an earlier version may write for as long as an upgrade takes. */
const INTERVAL = 60_000;
/** A small history has caught up by the time that the service is ready. */
const HEAD_START = 5000;

/** Indexes and counts again what an earlier version stored. */
@Injectable()
export class HistoryCatchUp extends Chores {
  private readonly stopping = new AbortController();
  private readonly firstPause: Promise<void>;

  constructor(history: HistoryStore, logger: Logger) {
    super(logger);
    const { signal } = this.stopping;
    let pause: () => void;
    this.firstPause = new Promise((resolve) => (pause = resolve));
    let wasBusy = false;

    this.repeat({ name: 'catching up', interval: INTERVAL }, async () => {
      let isBusy = false;
      try {
        isBusy = await history.catchUp(signal);
        if (isBusy && !wasBusy) logger.info('indexing the history of an earlier version');
        if (wasBusy && !isBusy) logger.info('this copy has no more history to index');
        wasBusy = isBusy;
      } catch (error) {
        if (!signal.aborted) throw error;
      } finally {
        if (!isBusy) pause();
      }
      return isBusy;
    });
  }

  override async onApplicationBootstrap(): Promise<void> {
    await super.onApplicationBootstrap();
    await Promise.race([this.firstPause, setTimeout(HEAD_START, undefined, { ref: false })]);
  }

  override onModuleDestroy(): Promise<void> {
    this.stopping.abort();
    return super.onModuleDestroy();
  }
}
