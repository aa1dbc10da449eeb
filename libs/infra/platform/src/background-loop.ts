import { messageOf, OutageError } from '@mailtrail/events';
import { Doorbell } from '@mailtrail/stream';
import type { Logger } from './logger';

/** Answers true if there is more to do at once, or the milliseconds until there is. */
export type Chore = () => Promise<boolean | number>;

export interface LoopPace {
  name: string;
  /** The longest wait between two runs. */
  interval: number;
  /** The wait after a failure. */
  retryInterval?: number;
}

/** Runs a chore again and again, one run at a time, and outlives its failures. */
export class BackgroundLoop {
  private readonly bell = new Doorbell();
  private running?: Promise<void>;
  private isStopping = false;

  constructor(
    private readonly options: LoopPace & { logger: Logger },
    private readonly chore: Chore,
  ) {}

  start(): void {
    this.running ??= this.run();
  }

  /** Runs the chore now, or once more if it is running. */
  wake(): void {
    this.bell.ring();
  }

  async stop(): Promise<void> {
    this.isStopping = true;
    this.bell.ring();
    await this.running;
  }

  private async run(): Promise<void> {
    const { name, interval, retryInterval = interval, logger } = this.options;
    let wasFailing = false;
    while (!this.isStopping) {
      let wait = retryInterval;
      try {
        const next = await this.chore();
        if (next === true || next === 0) this.bell.ring();
        wait = typeof next === 'number' ? Math.min(Math.ceil(next), interval) : interval;
        wasFailing = false;
      } catch (error) {
        if (!(error instanceof OutageError)) logger.error({ err: error }, `${name} failed`);
        else if (!wasFailing) logger.warn(`${name} is waiting: ${messageOf(error)}`);
        wasFailing = true;
      }
      await this.bell.wait(wait);
    }
  }
}
