import { inWorkspace, type Conditions } from '@mailtrail/database';
import { GRAINS } from '../../rules/counts/counters';
import type { Selection } from '../../rules/counts/selection';
import { boundsOf } from '../../rules/counts/window';

const STRETCH = 'grain = $? AND starts_at >= $? AND starts_at < $?';
const iso = (time: number): string => new Date(time).toISOString();

const KEYS = { none: `''`, value: 'value', pair: `value || ' ' || qualifier` };

export interface RollupSelection extends Selection {
  /** Only the groups with these keys. */
  keys?: string[];
}

/** The rows of a selection, of those that `grains` lets through. */
export function select(
  { workspaceId, window, dimension, value, by, keys, byBucket }: RollupSelection,
  grains: (where: Conditions, bounds: number[]) => Conditions,
): { where: Conditions; keys: string } {
  const bounds = boundsOf(window);
  const bucket = 'width_bucket(starts_at, $2::timestamptz[])';
  const where = inWorkspace(workspaceId)
    .and(`counted_at < ($?::timestamptz[])[${bucket}]`, bounds.map(iso))
    .and('dimension = $?', dimension)
    .and('value = $?', value)
    .and(`${KEYS[by]} = ANY($?)`, keys);
  return {
    where: grains(by === 'pair' ? where.and(`qualifier <> ''`) : where, bounds),
    keys: `${KEYS[by]}::text AS key, ${byBucket ? bucket : 0} AS bucket`,
  };
}

/** For what depends on where each bucket starts: days if the buckets are UTC days, else quarters. */
export function withinBuckets(where: Conditions, bounds: number[]): Conditions {
  const grain = bounds.every((time) => time % GRAINS.day === 0) ? 'day' : 'quarter';
  return where.and(STRETCH, grain, iso(Math.min(...bounds)), iso(Math.max(...bounds)));
}

/** For what does not: the UTC days that lie inside the window, and quarters for its two ends. */
export function acrossBuckets(where: Conditions, bounds: number[]): Conditions {
  const [start, end] = [Math.min(...bounds), Math.max(...bounds)];
  const daysStart = Math.min(end, Math.ceil(start / GRAINS.day) * GRAINS.day);
  const daysEnd = Math.max(daysStart, Math.floor(end / GRAINS.day) * GRAINS.day);
  return where.and(
    `${STRETCH} OR ${STRETCH} OR ${STRETCH}`,
    ...['quarter', iso(start), iso(daysStart)],
    ...['day', iso(daysStart), iso(daysEnd)],
    ...['quarter', iso(daysEnd), iso(end)],
  );
}
