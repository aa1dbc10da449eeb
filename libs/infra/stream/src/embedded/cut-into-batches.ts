import type { NewRecord } from '../stream';
import { COMMON_LANE } from './backlog';

/** A stored batch is the least that a consumer can take, so it is about as small as a short step. */
export const BATCH_BYTES = 64_000;

export interface NewBatch {
  lane: string;
  records: NewRecord[];
  bytes: number;
}

/** Gives each workspace's records batches of their own, in their order. None passes one of the common lane. */
export function cutIntoBatches(records: NewRecord[]): NewBatch[] {
  const batches: NewBatch[] = [];
  const open = new Map<string, NewBatch>();
  for (const record of records) {
    const { workspaceId: lane = COMMON_LANE, value } = record;
    if ((lane === COMMON_LANE) !== open.has(COMMON_LANE)) open.clear();
    let batch = open.get(lane);
    if (!batch || batch.bytes + value.length > BATCH_BYTES) {
      batch = { lane, records: [], bytes: 0 };
      batches.push(batch);
      open.set(lane, batch);
    }
    batch.records.push(record);
    batch.bytes += value.length;
  }
  return batches;
}
