export class QueueFullError extends Error {
  override name = 'QueueFullError';

  constructor(limit: number) {
    super(`This workspace has ${limit} reads waiting already. Send fewer at once.`);
  }
}

export interface QueueLimits {
  /** How many run at once, in all and for one workspace. */
  places: number;
  share: number;
  /** How many of one workspace may wait. */
  maxWaiting: number;
}

/** Whom some work is for. */
export interface Asker {
  workspaceId: string;
  /** Aborts once nobody waits for the answer. The work then fails with the signal's reason. */
  signal?: AbortSignal;
  /** Part of the answer has been sent, so it is too late to refuse the rest. */
  isUnderWay?: boolean;
}

interface Line {
  running: number;
  /** Each starts its work. A set keeps their order, and lets one leave from the middle. */
  waiting: Set<() => void>;
}

/**
 * Shares a few places among workspaces. A free place goes to the workspace that holds the fewest, and
 * among those to the one that was served longest ago. The last place is for one that holds none.
 */
export class FairQueue {
  private readonly lines = new Map<string, Line>();
  private running = 0;

  constructor(private readonly limits: QueueLimits) {}

  async run<T>(asker: Asker, work: () => Promise<T>): Promise<T> {
    const { workspaceId, signal, isUnderWay } = asker;
    signal?.throwIfAborted();
    const line = this.lines.get(workspaceId) ?? { running: 0, waiting: new Set() };
    const { maxWaiting } = this.limits;
    if (line.waiting.size >= maxWaiting && !isUnderWay) throw new QueueFullError(maxWaiting);
    this.lines.set(workspaceId, line);

    await this.turnIn(line, asker);
    try {
      return await work();
    } finally {
      this.running--;
      line.running--;
      this.forgetIfIdle(workspaceId, line);
      this.fillPlaces();
    }
  }

  /** How many of a workspace's are running or waiting. */
  demandOf(workspaceId: string): number {
    const line = this.lines.get(workspaceId);
    return line ? line.running + line.waiting.size : 0;
  }

  private turnIn(line: Line, { workspaceId, signal }: Asker): Promise<void> {
    return new Promise((resolve, reject) => {
      const start = (): void => {
        signal?.removeEventListener('abort', leave);
        resolve();
      };
      const leave = (): void => {
        line.waiting.delete(start);
        this.forgetIfIdle(workspaceId, line);
        reject(signal?.reason as Error);
      };
      signal?.addEventListener('abort', leave, { once: true });
      line.waiting.add(start);
      this.fillPlaces();
    });
  }

  private fillPlaces(): void {
    for (let next = this.nextLine(); next; next = this.nextLine()) {
      const [workspaceId, line] = next;
      const start = line.waiting.values().next().value as () => void;
      line.waiting.delete(start);
      line.running++;
      this.running++;
      // To the back of the round.
      this.lines.delete(workspaceId);
      this.lines.set(workspaceId, line);
      start();
    }
  }

  private nextLine(): [string, Line] | undefined {
    const free = this.limits.places - this.running;
    let fewest = free > 1 ? this.limits.share : free;
    let next: [string, Line] | undefined;
    for (const entry of this.lines) {
      const [, { running, waiting }] = entry;
      if (waiting.size > 0 && running < fewest) [next, fewest] = [entry, running];
    }
    return next;
  }

  private forgetIfIdle(workspaceId: string, { running, waiting }: Line): void {
    if (running + waiting.size === 0) this.lines.delete(workspaceId);
  }
}
