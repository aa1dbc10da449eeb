import { RecencyMap } from '@mailtrail/events';
import { Spill } from '@mailtrail/io';
import type { StateChange, StateStore } from '@mailtrail/sources';

/** The readers' state: the latest in memory, and of the rest what is still needed in a file. */
export class RecentState implements StateStore {
  private readonly recent: RecencyMap<StateChange>;
  private readonly spill = new Spill<StateChange>();

  constructor(capacity: number, { keepsSettled }: { keepsSettled: boolean }) {
    this.recent = new RecencyMap(capacity, ({ value, settled }, key) => {
      if (keepsSettled || !settled) this.spill.add(key, { value, settled });
    });
  }

  get(key: string): unknown {
    return (this.recent.get(key) ?? this.recall(key))?.value;
  }

  /** The key has been asked for, and so has left the file, unless it was crowded out again since. */
  put(key: string, change: StateChange): void {
    this.spill.take(key);
    if (change.value === undefined) this.recent.delete(key);
    else this.recent.set(key, change);
  }

  close(): void {
    this.spill.close();
  }

  private recall(key: string): StateChange | undefined {
    const spilled = this.spill.take(key)[0];
    if (spilled) this.recent.set(key, spilled);
    return spilled;
  }
}
