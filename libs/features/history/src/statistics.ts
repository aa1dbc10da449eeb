import { Injectable } from '@nestjs/common';
import { HistoryStore } from './history-store';
import type { Breakdown } from './rules/counts/breakdowns';
import { groupValue, type Dimension } from './rules/counts/dimensions';
import { deltaOf, figuresOf, trendPointOf } from './rules/counts/figures';
import type { StatsPeriod, Summary, TimeSeries, TrendPoint } from './rules/counts/schemas';
import type { Ranking, Selection, Sum } from './rules/counts/selection';
import { labelsOf, windowBefore, type Window } from './rules/counts/window';

/** All of a workspace's mail in a window, or that of one group. */
export interface StatsScope {
  workspaceId: string;
  window: Window;
  only?: { dimension: Dimension; value: string };
  /** Aborts once nobody waits for the answer. */
  signal?: AbortSignal;
}

/** Turns a store's counts into the figures and rates that the API shows. */
@Injectable()
export class Statistics {
  constructor(private readonly history: HistoryStore) {}

  async summary(scope: StatsScope, isCompared: boolean): Promise<Summary> {
    const now = await this.totals(scope);
    if (!isCompared) return now;
    const before = await this.totals({ ...scope, window: windowBefore(scope.window) });
    return { ...now, comparison: { ...before, delta: deltaOf(now, before) } };
  }

  async series(scope: StatsScope): Promise<TimeSeries> {
    const { sums, latencies } = await this.history.count(
      { ...selectionOf(scope), byBucket: true },
      scope.signal,
    );
    const byBucket = new Map(sums.map((sum) => [sum.bucket, sum]));
    return {
      period: { ...periodOf(scope.window), grain: scope.window.grain },
      data: labelsOf(scope.window).map((label, index) => ({
        bucket: label,
        ...figuresOf(
          byBucket.get(index + 1),
          latencies.filter(({ bucket }) => bucket === index + 1),
        ),
      })),
    };
  }

  async breakdown(
    scope: Omit<StatsScope, 'only'>,
    breakdown: Breakdown,
    ranking: Omit<Ranking, 'withLatencies'>,
  ): Promise<{ period: StatsPeriod; data: object[]; total: number }> {
    const { workspaceId, window, signal } = scope;
    const { dimension, isPaired, row } = breakdown;
    const { sums, latencies, trends, groupCount } = await this.history.rank(
      { workspaceId, window, dimension, by: isPaired ? 'pair' : 'value' },
      { ...ranking, withLatencies: 'latency' in row.shape },
      signal,
    );
    const trendOf = ranking.trend && trendsIn(ranking.trend, trends);

    const data = sums.map((group) => {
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
    return { period: periodOf(window), data, total: groupCount };
  }

  private async totals(scope: StatsScope): Promise<Summary> {
    const { sums, latencies } = await this.history.count(selectionOf(scope), scope.signal);
    return { period: periodOf(scope.window), ...figuresOf(sums[0], latencies) };
  }
}

function trendsIn(window: Window, rows: Sum[]): (group: Sum) => TrendPoint[] {
  const sums = new Map(rows.map((sum) => [`${sum.bucket} ${sum.key}`, sum]));
  const labels = labelsOf(window);
  return ({ key }) =>
    labels.map((label, index) => trendPointOf(label, sums.get(`${index + 1} ${key}`)));
}

function selectionOf({ workspaceId, window, only }: StatsScope): Selection {
  const value = only && groupValue(only.value);
  return { workspaceId, window, dimension: only?.dimension ?? 'category', value, by: 'none' };
}

function periodOf(window: Window): StatsPeriod {
  const labels = labelsOf(window);
  return {
    from: labels[0] as string,
    to: labels.at(-1) as string,
    data_as_of: new Date().toISOString(),
  };
}
