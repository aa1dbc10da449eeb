import { Controller, Get, Query, type StreamableFile } from '@nestjs/common';
import { ApiOkResponse } from '@nestjs/swagger';
import { seriesPointSchema, Statistics, summarySchema, type StatsScope } from '@mailtrail/history';
import { WorkspaceId } from '../../access/caller';
import { Operation } from '../../access/operation';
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
    @WorkspaceId() workspaceId: string,
    @Query() query: SummaryQuery,
    @Abandoned() signal: AbortSignal,
  ): Promise<StatsSummary | StreamableFile> {
    const isCompared = query.compare !== undefined;
    if (isCompared && query.format === 'csv')
      throw invalid({ param: 'compare', message: 'a CSV file has no room for a comparison' });
    const window = windowOf(query, isDay(query.from ?? query.to ?? '') ? 'day' : 'hour');
    const summary = await this.statistics
      .summary(scopeOf(query, { workspaceId, window, signal }), isCompared)
      .catch(namingFilters(query));
    return query.format === 'csv'
      ? tableCsv('summary', summarySchema, { period: summary.period, data: [summary] })
      : summary;
  }

  @Get('daily')
  @Operation('read', 'Statistics by day')
  @ApiOkResponse({ type: StatsSeries })
  daily(
    @WorkspaceId() workspaceId: string,
    @Query() query: DailyQuery,
    @Abandoned() signal: AbortSignal,
  ): Promise<StatsSeries | StreamableFile> {
    const window = windowOf(query, 'day');
    return this.series('daily', query, scopeOf(query, { workspaceId, window, signal }));
  }

  @Get('hourly')
  @Operation('read', 'Statistics by hour')
  @ApiOkResponse({ type: StatsSeries })
  hourly(
    @WorkspaceId() workspaceId: string,
    @Query() query: HourlyQuery,
    @Abandoned() signal: AbortSignal,
  ): Promise<StatsSeries | StreamableFile> {
    const window = windowOf(query, 'hour');
    return this.series('hourly', query, scopeOf(query, { workspaceId, window, signal }));
  }

  private async series(
    name: string,
    query: StatsOptions,
    scope: StatsScope,
  ): Promise<StatsSeries | StreamableFile> {
    const series = await this.statistics.series(scope).catch(namingFilters(query));
    return query.format === 'csv' ? tableCsv(name, seriesPointSchema, series) : series;
  }
}
