import { Conditions, inWorkspace } from '@mailtrail/database';
import { GRAINS } from '../../rules/counts/counters';
import type { Selection } from '../../rules/counts/selection';
import { boundsOf } from '../../rules/counts/window';
import { rollupsOfTimelines } from './from-timelines.sql';

const STRETCH = 'grain = $? AND starts_at >= $? AND starts_at < $?';
const BUCKET = 'width_bucket(starts_at, $2::timestamptz[])';
const iso = (time: number): string => new Date(time).toISOString();

const KEYS = { none: `''`, value: 'value', pair: `value || ' ' || qualifier` };

export interface RollupSelection extends Selection {
  /** Only the groups with these keys. */
  keys?: string[];
  isForLatencies?: boolean;
}

type Grains = (where: Conditions, bounds: number[]) => Conditions;

interface Source {
  table: string;
  where: Conditions;
}

/** The rows of a selection. Of stored rollups, it takes those that `grains` lets through. */
export function select(selection: RollupSelection, grains: Grains): Source & { keys: string } {
  const { by, keys, byBucket, within } = selection;
  const { table, where } = within.length > 0 ? timelines(selection) : stored(selection, grains);
  return {
    table,
    where: where.and(`${KEYS[by]} = ANY($?)`, keys).and(by === 'pair' ? `qualifier <> ''` : 'true'),
    keys: `${KEYS[by]}::text AS key, ${byBucket ? BUCKET : 0} AS bucket`,
  };
}

function stored(selection: Selection, grains: Grains): Source {
  const { workspaceId, window, dimension, value, byBucket, countsRecipients } = selection;
  const bounds = boundsOf(window);
  const start = countsRecipients && !byBucket ? 1 : BUCKET;
  const where = inWorkspace(workspaceId)
    .and(`counted_at < ($?::timestamptz[])[${start}]`, bounds.map(iso))
    .and('dimension = $?', dimension)
    .and('value = $?', value);
  return { table: 'rollups', where: grains(where, bounds) };
}

function timelines(selection: RollupSelection): Source {
  const { text, parameters } = rollupsOfTimelines(selection, !selection.isForLatencies);
  return { table: `(${text}) rollups`, where: new Conditions([], parameters) };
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
