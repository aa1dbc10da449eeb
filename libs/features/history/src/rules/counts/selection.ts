// What a store is asked to count, and what it answers.
import type { Counts, Stage } from './counters';
import type { Dimension } from './dimensions';
import type { Quantiles } from './schemas';
import type { Sort } from './sorts';
import type { Window } from './window';

/** Some of a workspace's counts, and what to keep apart when they are added up. */
export interface Selection {
  workspaceId: string;
  window: Window;
  dimension: Dimension;
  /** Only this one of the dimension's values. */
  value?: string;
  /** A pair is a value with its qualifier. Those that have no qualifier are then left out. */
  by: 'none' | 'value' | 'pair';
  byBucket?: boolean;
}

export interface Ranking {
  sort: Sort;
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

export interface Totals {
  sums: Sum[];
  latencies: StageLatency[];
}

/** Its sums are the top groups, highest first. */
export interface RankedTotals extends Totals {
  /** The same groups, by the buckets of the trend. */
  trends: Sum[];
  /** How many groups had any activity. */
  groupCount: number;
}
