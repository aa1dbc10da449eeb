// What a store is asked to count, and what it answers.
import type { Reach } from '@mailtrail/events';
import type { Counter, Counts, Stage } from './counters';
import type { Dimension, Group } from './dimensions';
import type { Quantiles } from './schemas';
import type { Sort } from './sorts';
import type { Window } from './window';

/** Some of a workspace's counts, and what to keep apart when they are added up. */
export interface Selection extends Reach {
  window: Window;
  dimension: Dimension;
  /** Only this one of the dimension's values. */
  value?: string;
  /** Only what also counts in all of these. A store may need the timelines for that. */
  within: Group[];
  /** A pair is a value with its qualifier. Those that have no qualifier are then left out. */
  by: 'none' | 'value' | 'pair';
  byBucket?: boolean;
  /**
   * Counts a recipient once in the window, or in each bucket if those are kept apart, and gives its late
   * bounce as `oob_bounces`. Otherwise it counts again in each bucket, those are events, and
   * `taken_back` is the same as they are.
   */
  countsRecipients?: boolean;
}

/** All the groups that the counts of a selection lie in. */
export function groupsOf({ dimension, value, within }: Selection): Group[] {
  return value === undefined ? within : [{ dimension, value }, ...within];
}

/** The same counts, with the subaccount of its reach as one of its groups. */
export function confined(selection: Selection): Selection {
  const { subaccountId, dimension, value, by } = selection;
  if (subaccountId === undefined) return selection;
  const own: Group = { dimension: 'subaccount', value: subaccountId };
  const isOwn = (group: Group): boolean =>
    group.dimension === own.dimension && group.value === own.value;
  const within = selection.within.filter((group) => !isOwn(group));

  const isOfAllMail = dimension === 'category' && value === undefined && by === 'none';
  return isOfAllMail || isOwn({ dimension, value: value ?? subaccountId })
    ? { ...selection, ...own, within }
    : { ...selection, within: [...within, own] };
}

/** The subaccount that all counts of a selection lie in, if there is one. */
export function subaccountIn(selection: Selection): string | undefined {
  const named = groupsOf(selection).find(({ dimension }) => dimension === 'subaccount');
  return selection.subaccountId ?? named?.value;
}

/** The groups of a selection cannot be counted together, since timelines have expired. */
export class ExpiredTimelinesError extends Error {
  constructor(readonly completeFrom: string) {
    super(`timelines from before ${completeFrom} have expired`);
  }
}

export interface Ranking {
  sort: Sort;
  /** A group is left out if all of these are zero. */
  listedBy: readonly Counter[];
  limit: number;
  /** The buckets of each group's trend, if it is to have one. */
  trend?: Window;
  withLatencies?: boolean;
}

interface OfGroup {
  /** Tells the group from the others in an answer. */
  key: string;
  /** Counts from 1, and is 0 when buckets are not kept apart. */
  bucket: number;
}
export type Sum = OfGroup & Counts & { value: string; qualifier: string };
export type StageLatency = OfGroup & Quantiles & { stage: Stage };

export interface Totals extends Completeness {
  sums: Sum[];
  latencies: StageLatency[];
}

export interface Completeness {
  /** These counts may be off until history has caught up after an upgrade. */
  isIndexing: boolean;
  /** If some of what is counted can no longer be listed, the time from which all can. */
  completeFrom: string | null;
}

/** Its sums are the top groups, highest first. */
export interface RankedTotals extends Totals {
  /** The same groups, by the buckets of the trend. */
  trends: Sum[];
  /** How many groups had any activity. */
  groupCount: number;
}
