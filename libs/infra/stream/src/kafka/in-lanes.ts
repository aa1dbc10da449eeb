import { MAX_BATCH_RECORDS, type StreamRecord } from '../stream';

/** With fewer records, a second transaction costs more than it gains. */
const WORTH_SPLITTING = 1000;

/**
 * Cuts the partitions of one fetch into batches, in one lane or two. A lane's batches are handled in
 * order. Two lanes run side by side, so that one can compute while the other waits for PostgreSQL.
 */
export function inLanes(partitions: StreamRecord[][]): StreamRecord[][][] {
  const count = partitions.reduce((sum, { length }) => sum + length, 0);
  let [first, second]: [StreamRecord[], StreamRecord[]] = [[], []];
  for (const records of partitions.toSorted((a, b) => b.length - a.length)) {
    if (count < WORTH_SPLITTING || first.length <= second.length) first = first.concat(records);
    else second = second.concat(records);
  }
  return [first, second].filter(({ length }) => length > 0).map(inBatches);
}

/** Of equal size, so that none is left with a handful. */
function inBatches(records: StreamRecord[]): StreamRecord[][] {
  const size = Math.ceil(records.length / Math.ceil(records.length / MAX_BATCH_RECORDS));
  return Array.from({ length: Math.ceil(records.length / size) }, (_, index) =>
    records.slice(index * size, (index + 1) * size),
  );
}
