import type { ClassifyReply } from '@mailtrail/bounces';
import { idOf, type Observation } from '@mailtrail/events';
import type { PieceReading } from '../format';
import type { Labeller } from '../labels/labeller';
import type { StoredMail } from '../linking/stored-mail';
import type { Piece } from '../piece';
import { WorkingState, type StateChange } from '../working-state';
import { readBatch } from './read-batch';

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
    private readonly history: StoredMail,
    private readonly store: StateStore,
    private readonly labeller?: Labeller,
  ) {}

  async read(
    piece: Piece,
    { hasNoReports = false } = {},
  ): Promise<PieceReading & { observations: Observation[] }> {
    const { classify, history, labeller } = this;
    // One for all steps, since the store may forget what it is given when room is short.
    const state = new WorkingState((keys) => Promise.resolve(this.load(keys)));
    let observations: Observation[] = [];
    const readings = await readBatch([piece], {
      workspaceId: NO_WORKSPACE,
      classify,
      history,
      labeller,
      hasNoReports,
      now: Date.now(),
      withState: async (step) => {
        const found = await step(state);
        observations = observations.concat(found.observations);
        return found;
      },
    });
    state.changes.forEach((change, key) => this.store.put(key, change));
    return { ...(readings.get(piece) as PieceReading), observations };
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
