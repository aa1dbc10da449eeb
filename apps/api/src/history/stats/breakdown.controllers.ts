import { Controller, Get, Query, type Type } from '@nestjs/common';
import { ApiOkResponse } from '@nestjs/swagger';
import {
  BREAKDOWNS,
  inHours,
  periodSchema,
  Statistics,
  type Breakdown,
  type Window,
} from '@mailtrail/history';
import { createZodDto } from 'nestjs-zod';
import { z } from 'zod';
import { invalid } from '../../http/api-error';
import { Operation, WorkspaceId } from '../../http/key-guard';
import { Abandoned, Timed } from '../../http/read-turns';
import { dayWindow } from './stats.dto';
import { windowOf, type WindowQuery } from './window-of';

const MAX_TRENDS = 50;
const TREND_LIMITS = { daily: { reach: 30, maxLength: 90 }, hourly: { reach: 29, maxLength: 30 } };

const trendQuery = z.object({
  include_trend: z.stringbool().optional().describe(`Needs a \`limit\` of ${MAX_TRENDS} or less.`),
  trend_grain: z.enum(['daily', 'hourly']).optional(),
});
type TrendedQuery = WindowQuery & z.output<typeof trendQuery> & { limit: number };

const groupQuery = z.object({
  group_by: z
    .enum(['country', 'region', 'city'])
    .optional()
    .describe('Only countries are known, so all three give the same rows.'),
});

/** The routes differ only in their schemas, so each is made from its entry in one table. */
export const BREAKDOWN_CONTROLLERS = Object.entries(BREAKDOWNS).map(([path, breakdown]) =>
  controllerFor(path, breakdown),
);

function controllerFor(path: string, breakdown: Breakdown): Type {
  const { row, sorts, defaultSort } = breakdown;

  class BreakdownQuery extends createZodDto(
    z.strictObject({
      ...dayWindow,
      sort: z.enum(sorts).default(defaultSort).describe('Highest first.'),
      limit: z.coerce.number().int().min(1).max(200).default(50),
      ...('trend' in row.shape && trendQuery.shape),
      ...('city' in row.shape && groupQuery.shape),
    }),
  ) {}
  class BreakdownRows extends createZodDto(
    z.object({ period: periodSchema, data: z.array(row), total: z.int() }),
  ) {}

  @Controller('v1/email/stats')
  @Timed()
  class BreakdownController {
    constructor(private readonly statistics: Statistics) {}

    @Get(path)
    @Operation('read', `Statistics of ${path.replaceAll('-', ' ').replace('ips', 'IPs')}`)
    @ApiOkResponse({ type: BreakdownRows })
    list(
      @WorkspaceId() workspaceId: string,
      @Query() query: BreakdownQuery,
      @Abandoned() signal: AbortSignal,
    ): Promise<object> {
      const { window, trend } = windowsOf(query as TrendedQuery);
      return this.statistics.breakdown({ workspaceId, window, signal }, breakdown, {
        sort: query.sort,
        limit: query.limit,
        trend,
      });
    }
  }

  // The OpenAPI document knows schemas and operations by the names of their classes.
  const name = path.replace(/(?:^|-)(.)/g, (_, letter: string) => letter.toUpperCase());
  Object.defineProperty(BreakdownRows, 'name', { value: `StatsOf${name}` });
  return Object.defineProperty(BreakdownController, 'name', { value: `StatsOf${name}Controller` });
}

function windowsOf(query: TrendedQuery): {
  window: Window;
  trend?: Window;
} {
  if (!query.include_trend) return { window: windowOf(query, 'day') };
  if (query.limit > MAX_TRENDS) {
    throw invalid({
      param: 'limit',
      message: `with include_trend, it can be at most ${MAX_TRENDS}`,
    });
  }
  const { trend_grain: grain = 'daily' } = query;
  const window = windowOf(query, 'day', TREND_LIMITS[grain]);
  return { window, trend: grain === 'daily' ? window : inHours(window) };
}
