import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf, OutageError } from '@mailtrail/events';
import type { Reporter } from './stream';

const FIRST_PAUSE = 100;
const LONGEST_PAUSE = 3000;

interface Task {
  since: number;
  /** Of its last try. Whatever is not an outage is a bug. */
  failure?: { kind: 'outage' | 'bug'; message: string };
}

/** Tries a consumer's work until it succeeds, and knows when it is getting nowhere. */
export class RetryLoop {
  private readonly tasks = new Set<Task>();

  constructor(
    private readonly group: string,
    private readonly logger: Reporter,
  ) {}

  /** Answers false if `signal` ended the tries first. */
  async keepTrying(work: () => Promise<void>, signal: AbortSignal): Promise<boolean> {
    const task: Task = { since: Date.now() };
    this.tasks.add(task);
    try {
      for (let pause = FIRST_PAUSE; !signal.aborted; pause = Math.min(2 * pause, LONGEST_PAUSE)) {
        try {
          await work();
          if (task.failure) this.logger.warn({ group: this.group }, 'consuming again');
          return true;
        } catch (error) {
          this.noteFailure(task, error);
          await sleep(pause, undefined, { signal }).catch(() => undefined);
        }
      }
      return false;
    } finally {
      this.tasks.delete(task);
    }
  }

  problem(stuckAfter = Infinity): string | undefined {
    const tasks = [...this.tasks];
    const failure = tasks.find((task) => task.failure)?.failure;
    if (failure) return failure.message;
    const age = Date.now() - Math.min(...tasks.map(({ since }) => since));
    return age > stuckAfter
      ? `a batch has been running for ${Math.round(age / 1000)} s`
      : undefined;
  }

  isHalted(): boolean {
    return [...this.tasks].some(({ failure }) => failure?.kind === 'bug');
  }

  /** An outage or a bug gets one line of output, not one for each try. */
  private noteFailure(task: Task, error: unknown): void {
    const { group } = this;
    const kind = error instanceof OutageError ? 'outage' : 'bug';
    const message = messageOf(error);
    if (kind !== task.failure?.kind) {
      if (kind === 'outage') this.logger.warn({ group }, `waiting: ${message}`);
      else this.logger.error({ group, err: error }, 'halted by a failure that may be a bug');
    }
    task.failure = { kind, message };
  }
}
