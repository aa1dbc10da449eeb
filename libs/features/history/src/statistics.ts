import { Injectable } from '@nestjs/common';
import type { Reach } from '@mailtrail/events';
import { HistoryStore } from './history-store';
import { rowOf, type Breakdown } from './rules/counts/breakdowns';
import { COUNTERS } from './rules/counts/counters';
import type { Group } from './rules/counts/dimensions';
import { deltaOf, figuresOf, trendPointOf } from './rules/counts/figures';
import type { StatsPeriod, Summary, TimeSeries, TrendPoint } from './rules/counts/schemas';
import type { Completeness, Ranking, Selection, StageLatency, Sum } from './rules/counts/selection';
import { labelsOf, windowBefore, type Window } from './rules/counts/window';

/** All mail within reach in a window, or what counts in each of some groups. */
export interface StatsScope extends Reach {
  window: Window;
  groups?: Group[];
  /** See `Selection`. */
  countsRecipients?: boolean;
  /** Aborts once nobody waits for the answer. */
  signal?: AbortSignal;
}

const SHOWN_COUNTERS = COUNTERS.filter((name) => name !== 'late_bounces');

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
    const { sums, latencies, ...completeness } = await this.history.count(
      { ...selectionOf(scope), byBucket: true },
      scope.signal,
    );
    const byBucket = new Map(sums.map((sum) => [sum.bucket, sum]));
    return {
      period: { ...periodOf(scope.window, completeness), grain: scope.window.grain },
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
    scope: StatsScope,
    breakdown: Breakdown,
    ranking: Pick<Ranking, 'sort' | 'limit' | 'trend'>,
  ): Promise<{ period: StatsPeriod; data: object[]; total: number }> {
    const { window, countsRecipients, signal } = scope;
    const row = rowOf(breakdown, countsRecipients);
    const listedBy = countsRecipients ? COUNTERS : (breakdown.listedBy ?? SHOWN_COUNTERS);
    const { sums, latencies, trends, groupCount, ...completeness } = await this.history.rank(
      selectionOfTable(scope, breakdown),
      { ...ranking, listedBy, withLatencies: 'latency' in row.shape },
      signal,
    );
    const latenciesOf = new Map<string, StageLatency[]>(sums.map(({ key }) => [key, []]));
    for (const latency of latencies) latenciesOf.get(latency.key)?.push(latency);
    const trendOf = ranking.trend && trendsIn(ranking.trend, trends);

    const data = sums.map((group) => {
      const figures = figuresOf(group, latenciesOf.get(group.key));
      return row.parse({
        ...figures.delivery,
        ...figures,
        ...breakdown.names(group),
        trend: trendOf?.(group),
      });
    });
    return { period: periodOf(window, completeness), data, total: groupCount };
  }

  private async totals(scope: StatsScope): Promise<Summary> {
    const { sums, latencies, ...completeness } = await this.history.count(
      selectionOf(scope),
      scope.signal,
    );
    return { period: periodOf(scope.window, completeness), ...figuresOf(sums[0], latencies) };
  }
}

function trendsIn(window: Window, rows: Sum[]): (group: Sum) => TrendPoint[] {
  const sums = new Map(rows.map((sum) => [`${sum.bucket} ${sum.key}`, sum]));
  const labels = labelsOf(window);
  return ({ key }) =>
    labels.map((label, index) => trendPointOf(label, sums.get(`${index + 1} ${key}`)));
}

function selectionOf({
  workspaceId,
  subaccountId,
  window,
  groups = [],
  countsRecipients,
}: StatsScope): Selection {
  const [first, ...within] = groups;
  return {
    workspaceId,
    subaccountId,
    window,
    dimension: 'category',
    ...first,
    within,
    by: 'none',
    countsRecipients,
  };
}

function selectionOfTable(scope: StatsScope, { dimension, isPaired }: Breakdown): Selection {
  const { groups = [] } = scope;
  // A message has any number of tags, so a filter by one leaves rows for the others.
  const own = groups.find((group) => group.dimension === dimension && dimension !== 'tag');
  const within = groups.filter((group) => group !== own);
  const by = isPaired ? 'pair' : 'value';
  return { ...selectionOf(scope), dimension, value: own?.value, within, by };
}

function periodOf(window: Window, { completeFrom, isIndexing }: Completeness): StatsPeriod {
  const labels = labelsOf(window);
  return {
    from: labels[0] as string,
    to: labels.at(-1) as string,
    data_as_of: new Date().toISOString(),
    complete_from: completeFrom,
    is_indexing: isIndexing,
  };
}
