import { Controller, Get, Query } from '@nestjs/common';
import { ApiOkResponse } from '@nestjs/swagger';
import { domainOf } from '@mailtrail/events';
import { Statistics, type StatsScope, type Window } from '@mailtrail/history';
import { invalid } from '../../http/api-error';
import { Operation, WorkspaceId } from '../../http/key-guard';
import { Abandoned, Timed } from '../../http/read-turns';
import {
  DailyQuery,
  HourlyQuery,
  StatsSeries,
  StatsSummary,
  SummaryQuery,
  type StatsFilters,
} from './stats.dto';
import { isDay, windowOf, type WindowQuery } from './window-of';

const GROUPS: Record<keyof StatsFilters, (text: string) => StatsScope['only']> = {
  category: (value) => ({ dimension: 'category', value }),
  sending_domain: (text) => ({ dimension: 'sending_domain', value: domainOf(`@${text}`) }),
  recipient_domain: (text) => ({ dimension: 'recipient_domain', value: domainOf(`@${text}`) }),
  sending_ip: (text) => ({ dimension: 'sending_ip', value: text.toLowerCase() }),
  template: (value) => ({ dimension: 'template', value }),
  tag: (value) => ({ dimension: value.includes(':') ? 'tag' : 'tag_name', value }),
};

@Controller('v1/email/stats')
@Timed()
export class StatsController {
  constructor(private readonly statistics: Statistics) {}

  @Get('summary')
  @Operation('read', 'Statistics of a whole window')
  @ApiOkResponse({ type: StatsSummary })
  summary(
    @WorkspaceId() workspaceId: string,
    @Query() query: SummaryQuery,
    @Abandoned() signal: AbortSignal,
  ): Promise<StatsSummary> {
    const grain = isDay(query.from ?? query.to ?? '') ? 'day' : 'hour';
    return this.statistics.summary(
      scopeOf({ workspaceId, signal }, query, grain),
      query.compare !== undefined,
    );
  }

  @Get('daily')
  @Operation('read', 'Statistics by day')
  @ApiOkResponse({ type: StatsSeries })
  daily(
    @WorkspaceId() workspaceId: string,
    @Query() query: DailyQuery,
    @Abandoned() signal: AbortSignal,
  ): Promise<StatsSeries> {
    return this.statistics.series(scopeOf({ workspaceId, signal }, query, 'day'));
  }

  @Get('hourly')
  @Operation('read', 'Statistics by hour')
  @ApiOkResponse({ type: StatsSeries })
  hourly(
    @WorkspaceId() workspaceId: string,
    @Query() query: HourlyQuery,
    @Abandoned() signal: AbortSignal,
  ): Promise<StatsSeries> {
    return this.statistics.series(scopeOf({ workspaceId, signal }, query, 'hour'));
  }
}

function scopeOf(
  asker: Pick<StatsScope, 'workspaceId' | 'signal'>,
  query: WindowQuery & StatsFilters,
  grain: Window['grain'],
): StatsScope {
  const [filter, second] = (Object.keys(GROUPS) as (keyof StatsFilters)[]).filter(
    (name) => query[name],
  );
  if (filter && second)
    throw invalid({ param: second, message: `give this or ${filter}, not both` });
  return {
    ...asker,
    window: windowOf(query, grain),
    only: filter && GROUPS[filter](query[filter] ?? ''),
  };
}
