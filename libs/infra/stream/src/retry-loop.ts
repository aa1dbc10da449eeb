import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '@mailtrail/events';
import type { LogReporter } from './log';

const FIRST_PAUSE = 100;
const LONGEST_PAUSE = 3000;

/** Tries a consumer's work until it succeeds, and knows when it is getting nowhere. */
export class Persistence {
  private readonly tasks = new Set<{ since: number; failure?: string }>();

  constructor(
    private readonly group: string,
    private readonly logger: LogReporter,
  ) {}

  /** Answers false if `signal` ended the tries first. */
  async keepTrying(work: () => Promise<void>, signal: AbortSignal): Promise<boolean> {
    const task: { since: number; failure?: string } = { since: Date.now() };
    const { group } = this;
    this.tasks.add(task);
    try {
      for (let pause = FIRST_PAUSE; !signal.aborted; pause = Math.min(2 * pause, LONGEST_PAUSE)) {
        try {
          await work();
          if (task.failure) this.logger.info({ group }, 'consuming again');
          return true;
        } catch (error) {
          // An outage gets one line, not one for each try.
          if (!task.failure) this.logger.warn({ group }, `waiting: ${messageOf(error)}`);
          task.failure = messageOf(error);
          await sleep(pause, undefined, { signal }).catch(() => undefined);
        }
      }
      return false;
    } finally {
      this.tasks.delete(task);
    }
  }

  problem(stuckAfter = Infinity): string | undefined {
    for (const { since, failure } of this.tasks) {
      if (failure) return failure;
      const age = Date.now() - since;
      if (age > stuckAfter) return `a batch has been running for ${Math.round(age / 1000)} s`;
    }
    return undefined;
  }
}
