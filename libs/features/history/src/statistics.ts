import { Injectable } from '@nestjs/common';
import { TimedReads, type Sql } from '@mailtrail/database';
import {
  findLatencies,
  rankGroups,
  sumCounts,
  type Sum,
} from './postgres/rollups/read-rollups.sql';
import type { Selection } from './postgres/rollups/selection.sql';
import type { Breakdown } from './rules/counts/breakdowns';
import { groupValue, type Dimension } from './rules/counts/dimensions';
import { deltaOf, figuresOf, trendPointOf } from './rules/counts/figures';
import type { Period, Series, Summary, TrendPoint } from './rules/counts/schemas';
import type { Sort } from './rules/counts/sorts';
import { labelsOf, windowBefore, type Window } from './rules/counts/window';

/** All of a workspace's mail in a window, or that of one group. */
export interface Scope {
  workspaceId: string;
  window: Window;
  only?: { dimension: Dimension; value: string };
}

export interface Ranking {
  sort: Sort;
  limit: number;
  /** The buckets of each row's trend, if it is to have one. */
  trend?: Window;
}

/** Reads the rollups. It never touches an event, so its cost does not grow with their number. */
@Injectable()
export class Statistics {
  constructor(private readonly reads: TimedReads) {}

  summary(scope: Scope, isCompared: boolean): Promise<Summary> {
    return this.reads.run(async (sql) => {
      const now = await totalsOf(sql, scope);
      if (!isCompared) return now;
      const before = await totalsOf(sql, { ...scope, window: windowBefore(scope.window) });
      return { ...now, comparison: { ...before, delta: deltaOf(now, before) } };
    });
  }

  series(scope: Scope): Promise<Series> {
    return this.reads.run(async (sql) => {
      const selection = { ...selectionOf(scope), byBucket: true };
      const sums = new Map((await sumCounts(sql, selection)).map((sum) => [sum.bucket, sum]));
      const latencies = await findLatencies(sql, selection);
      return {
        period: { ...periodOf(scope.window), grain: scope.window.grain },
        data: labelsOf(scope.window).map((label, index) => ({
          bucket: label,
          ...figuresOf(
            sums.get(index + 1),
            latencies.filter(({ bucket }) => bucket === index + 1),
          ),
        })),
      };
    });
  }

  breakdown(
    scope: Omit<Scope, 'only'>,
    breakdown: Breakdown,
    { sort, limit, trend }: Ranking,
  ): Promise<{ period: Period; data: object[]; total: number }> {
    return this.reads.run(async (sql) => {
      const { dimension, isPaired, row } = breakdown;
      const all: Selection = { ...scope, dimension, by: isPaired ? 'pair' : 'value' };
      const groups = await rankGroups(sql, all, sort, limit);
      const top = { ...all, keys: groups.map(({ key }) => key) };
      const latencies = 'latency' in row.shape ? await findLatencies(sql, top) : [];
      const trendOf = trend && (await findTrends(sql, { ...top, window: trend }));

      const data = groups.map((group) => {
        const figures = figuresOf(
          group,
          latencies.filter(({ key }) => key === group.key),
        );
        return row.parse({
          ...figures.delivery,
          ...figures,
          ...breakdown.names(group),
          trend: trendOf?.(group),
        });
      });
      return { period: periodOf(scope.window), data, total: groups[0]?.total ?? 0 };
    });
  }
}

async function totalsOf(sql: Sql, scope: Scope): Promise<Summary> {
  const selection = selectionOf(scope);
  const [sum] = await sumCounts(sql, selection);
  return { period: periodOf(scope.window), ...figuresOf(sum, await findLatencies(sql, selection)) };
}

async function findTrends(sql: Sql, selection: Selection): Promise<(group: Sum) => TrendPoint[]> {
  const rows = await sumCounts(sql, { ...selection, byBucket: true });
  const sums = new Map(rows.map((sum) => [`${sum.bucket} ${sum.key}`, sum]));
  const labels = labelsOf(selection.window);
  return ({ key }) =>
    labels.map((label, index) => trendPointOf(label, sums.get(`${index + 1} ${key}`)));
}

function selectionOf({ workspaceId, window, only }: Scope): Selection {
  const value = only && groupValue(only.value);
  return { workspaceId, window, dimension: only?.dimension ?? 'category', value, by: 'none' };
}

function periodOf(window: Window): Period {
  const labels = labelsOf(window);
  return {
    from: labels[0] as string,
    to: labels.at(-1) as string,
    data_as_of: new Date().toISOString(),
  };
}
