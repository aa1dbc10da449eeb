import type { ClassifyReply } from '@mailtrail/bounces';
import { idOf } from '@mailtrail/events';
import type { Reading } from './format';
import type { History } from './linking/stored-mail';
import { readBatch, type Piece } from './read-batch';
import { WorkingState, type StateChange } from './working-state';

const NO_WORKSPACE = idOf('ws', '00000000-0000-0000-0000-000000000000');

/** Stands in for the database that holds the readers' state. */
export interface StateStore {
  get(key: string): unknown;
  put(key: string, change: StateChange): void;
}

/** Reads input as the ingest service does, with no database. */
export class MemoryReader {
  constructor(
    private readonly classify: ClassifyReply,
    private readonly history: History,
    private readonly store: StateStore,
  ) {}

  async read(piece: Piece, { hasNoReports = false } = {}): Promise<Reading[]> {
    const state = new WorkingState((keys) => Promise.resolve(this.load(keys)));
    const { classify, history } = this;
    const { readings } = await readBatch([piece], {
      workspaceId: NO_WORKSPACE,
      classify,
      history,
      state,
      hasNoReports,
    });
    state.changes.forEach((change, key) => this.store.put(key, change));
    return [...readings.values()];
  }

  private load(keys: string[]): Map<string, unknown> {
    const found = new Map<string, unknown>();
    for (const key of keys) {
      const value = this.store.get(key);
      if (value !== undefined) found.set(key, value);
    }
    return found;
  }
}
