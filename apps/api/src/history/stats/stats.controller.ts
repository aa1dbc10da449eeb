import { Controller, Get, Query, type StreamableFile } from '@nestjs/common';
import { ApiOkResponse } from '@nestjs/swagger';
import type { Reach } from '@mailtrail/events';
import { seriesPointSchema, Statistics, summarySchema, type StatsScope } from '@mailtrail/history';
import { CallerReach } from '../../access/caller';
import { Operation } from '../../access/operation';
import { Audit, type Auditor } from '../../audit/audit';
import { invalid } from '../../http/api-error';
import { Abandoned, Timed } from '../../http/read-turns';
import { namingFilters, scopeOf } from './scope-of';
import {
  DailyQuery,
  HourlyQuery,
  StatsSeries,
  StatsSummary,
  SummaryQuery,
  type StatsOptions,
} from './stats.dto';
import { tableCsv } from './table-csv';
import { isDay, windowOf } from './window-of';

@Controller('v1/email/stats')
@Timed()
export class StatsController {
  constructor(private readonly statistics: Statistics) {}

  @Get('summary')
  @Operation('read', 'Statistics of a whole window')
  @ApiOkResponse({ type: StatsSummary })
  async summary(
    @CallerReach() reach: Reach,
    @Query() query: SummaryQuery,
    @Audit() audit: Auditor,
    @Abandoned() signal: AbortSignal,
  ): Promise<StatsSummary | StreamableFile> {
    const isCompared = query.compare !== undefined;
    if (isCompared && query.format === 'csv')
      throw invalid({ param: 'compare', message: 'a CSV file has no room for a comparison' });
    const window = windowOf(query, isDay(query.from ?? query.to ?? '') ? 'day' : 'hour');
    const summary = await this.statistics
      .summary(scopeOf(query, { ...reach, window, signal }), isCompared)
      .catch(namingFilters(reach, query));
    return query.format === 'csv'
      ? tableCsv(
          'summary',
          summarySchema,
          { period: summary.period, data: [summary] },
          { query, audit },
        )
      : summary;
  }

  @Get('daily')
  @Operation('read', 'Statistics by day')
  @ApiOkResponse({ type: StatsSeries })
  daily(
    @CallerReach() reach: Reach,
    @Query() query: DailyQuery,
    @Audit() audit: Auditor,
    @Abandoned() signal: AbortSignal,
  ): Promise<StatsSeries | StreamableFile> {
    const window = windowOf(query, 'day');
    return this.series('daily', query, scopeOf(query, { ...reach, window, signal }), audit);
  }

  @Get('hourly')
  @Operation('read', 'Statistics by hour')
  @ApiOkResponse({ type: StatsSeries })
  hourly(
    @CallerReach() reach: Reach,
    @Query() query: HourlyQuery,
    @Audit() audit: Auditor,
    @Abandoned() signal: AbortSignal,
  ): Promise<StatsSeries | StreamableFile> {
    const window = windowOf(query, 'hour');
    return this.series('hourly', query, scopeOf(query, { ...reach, window, signal }), audit);
  }

  private async series(
    name: string,
    query: StatsOptions,
    scope: StatsScope,
    audit: Auditor,
  ): Promise<StatsSeries | StreamableFile> {
    const series = await this.statistics.series(scope).catch(namingFilters(scope, query));
    return query.format === 'csv'
      ? tableCsv(name, seriesPointSchema, series, { query, audit })
      : series;
  }
}
