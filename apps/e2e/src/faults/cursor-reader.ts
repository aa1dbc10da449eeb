import { setTimeout as sleep } from 'node:timers/promises';
import type { Page } from '@mailtrail/database';
import { eventually } from '@mailtrail/testing';
import type { LoadBalancer } from './load-balancer';

const POLL_INTERVAL = 300;
const CATCH_UP_LIMIT = 120_000;

/** Polls a list by its refresh cursor, as docs/start/api.md says to, and keeps one field of each item. */
export class CursorReader {
  readonly seen: string[] = [];
  /** How many items came a second time because a restore had lost them. */
  replayed = 0;
  private mayRepeat = new Set<string>();
  private emptyPages = 0;
  private cursor?: string;
  /** While the first pages are walked: where polling is to begin. */
  private afterWalk?: string;

  constructor(
    private readonly api: LoadBalancer,
    private readonly path: string,
    private readonly field: string,
  ) {}

  /** Ends with the first empty page that was asked for after `until`. */
  async run(until: AbortSignal, aborted: AbortSignal): Promise<void> {
    for (;;) {
      const isLast = until.aborted;
      const count = await this.readPage();
      if (count === 0) this.emptyPages++;
      if (count === 0 && isLast) return;
      if (count !== 100) await sleep(POLL_INTERVAL, undefined, { signal: aborted });
    }
  }

  /** Until it has caught up after the work, the items that it saw from index `from` on may come again. */
  async expectingRepeats(from: number, work: () => Promise<void>): Promise<void> {
    await this.caughtUp();
    this.mayRepeat = new Set(this.seen.slice(from));
    await work();
    await this.caughtUp();
    this.mayRepeat.clear();
  }

  /** The second empty page is one that was asked for after the call. */
  private async caughtUp(): Promise<void> {
    const wanted = this.emptyPages + 2;
    await eventually(() => {
      if (this.emptyPages < wanted) throw new Error(`the reader of ${this.path} does not catch up`);
    }, CATCH_UP_LIMIT);
  }

  private async readPage(): Promise<number | undefined> {
    const answer = await this.api.call('GET', `${this.path}?limit=100${this.cursor ?? ''}`);
    if (!answer) return undefined;
    const { data, next_cursor, refresh_cursor } = answer.body as Page<Record<string, string>>;
    if (data.length === 0) return 0;
    const items = data.map((item) => String(item[this.field]));
    const fresh = items.filter((item) => !this.mayRepeat.has(item));
    this.seen.push(...fresh);
    this.replayed += items.length - fresh.length;

    const refresh = `&ending_before=${refresh_cursor}`;
    if (!this.cursor) this.afterWalk = refresh;
    if (this.afterWalk && next_cursor) {
      this.cursor = `&starting_after=${next_cursor}`;
    } else {
      this.cursor = this.afterWalk ?? refresh;
      this.afterWalk = undefined;
    }
    return data.length;
  }
}
