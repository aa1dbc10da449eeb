// The lines of a dead letter are in their workspace's counts already, as not understood. A replay
// takes them out, so that they end up counted once, as whatever they then turn out to be.
import type { RawInput } from '@mailtrail/intake';
import type { Received } from '@mailtrail/platform';
import { recordsIn } from '@mailtrail/sources';
import { isReplay, type StreamRecord } from '@mailtrail/stream';

const COUNTED = 'mailtrail-counted';

export function markCounted(record: StreamRecord): StreamRecord {
  return { ...record, headers: { ...record.headers, [COUNTED]: 'true' } };
}

export function countedBefore(batch: Received<RawInput>[]): number {
  return batch
    .filter(({ record }) => isReplay(record) && COUNTED in record.headers)
    .reduce((sum, { value }) => sum + recordsIn(value), 0);
}
