import { setTimeout as sleep } from 'node:timers/promises';
import type { Page } from '@mailtrail/database';
import type { LoadBalancer } from './load-balancer';

const POLL_INTERVAL = 300;

/** Polls a list by its refresh cursor, as docs/start/api.md says to, and keeps one field of each item. */
export class CursorReader {
  readonly seen: string[] = [];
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
      if (count === 0 && isLast) return;
      if (count !== 100) await sleep(POLL_INTERVAL, undefined, { signal: aborted });
    }
  }

  private async readPage(): Promise<number | undefined> {
    const answer = await this.api.call('GET', `${this.path}?limit=100${this.cursor ?? ''}`);
    if (!answer) return undefined;
    const { data, next_cursor, refresh_cursor } = answer.body as Page<Record<string, string>>;
    if (data.length === 0) return 0;
    this.seen.push(...data.map((item) => String(item[this.field])));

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
