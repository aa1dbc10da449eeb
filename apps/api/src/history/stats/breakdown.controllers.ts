import { Controller, Get, Query, type Type } from '@nestjs/common';
import { ApiOkResponse } from '@nestjs/swagger';
import type { Reach } from '@mailtrail/events';
import {
  BREAKDOWNS,
  inHours,
  periodSchema,
  rowOf,
  Statistics,
  type Breakdown,
  type Window,
} from '@mailtrail/history';
import { createZodDto } from 'nestjs-zod';
import { z } from 'zod';
import { CallerReach } from '../../access/caller';
import { Operation } from '../../access/operation';
import { Audit, type Auditor } from '../../audit/audit';
import { invalid } from '../../http/api-error';
import { Abandoned, Timed } from '../../http/read-turns';
import { namingFilters, scopeOf, uncombinable } from './scope-of';
import { dayWindow, statsOptions } from './stats.dto';
import { tableCsv } from './table-csv';
import { windowOf, type WindowQuery } from './window-of';

const DEFAULT_ROWS = 50;
const MAX_CSV_ROWS = 20_000;
const MAX_TRENDS = 50;
const TREND_LIMITS = { daily: { reach: 30, maxLength: 90 }, hourly: { reach: 29, maxLength: 30 } };

const trendQuery = z.object({
  include_trend: z.stringbool().optional().describe(`Needs a \`limit\` of ${MAX_TRENDS} or less.`),
  trend_grain: z.enum(['daily', 'hourly']).optional(),
});
type TrendedQuery = WindowQuery & z.output<typeof trendQuery> & { limit?: number; format?: string };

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
  const { row, rowOfRecipients, sorts, defaultSort } = breakdown;
  const table = path.replaceAll('-', ' ').replace('ips', 'IPs');

  class BreakdownQuery extends createZodDto(
    z.strictObject({
      ...dayWindow,
      ...statsOptions.shape,
      sort: z.enum(sorts).default(defaultSort).describe('Highest first.'),
      limit: z.coerce
        .number()
        .int()
        .min(1)
        .max(200)
        .optional()
        .describe(`By default ${DEFAULT_ROWS}, or all rows in a CSV file.`),
      ...('trend' in row.shape && trendQuery.shape),
      ...('city' in row.shape && groupQuery.shape),
    }),
  ) {}
  class BreakdownRows extends createZodDto(
    z.object({
      period: periodSchema,
      data: z.array(rowOfRecipients ? z.union([row, rowOfRecipients]) : row),
      total: z.int(),
    }),
  ) {}

  @Controller('v1/email/stats')
  @Timed()
  class BreakdownController {
    constructor(private readonly statistics: Statistics) {}

    @Get(path)
    @Operation('read', `Statistics of ${table}`)
    @ApiOkResponse({ type: BreakdownRows })
    async list(
      @CallerReach() reach: Reach,
      @Query() query: BreakdownQuery,
      @Audit() audit: Auditor,
      @Abandoned() signal: AbortSignal,
    ): Promise<object> {
      const { window, trend } = windowsOf(query as TrendedQuery);
      if (query.sending_ip && breakdown.lacksSendingIp)
        throw uncombinable(['sending_ip'], table, 'its events do not tell the sending IP');
      const { sort, format, limit = format === 'csv' ? MAX_CSV_ROWS : DEFAULT_ROWS } = query;
      const scope = scopeOf(query, { ...reach, window, signal });
      const rows = await this.statistics
        .breakdown(scope, breakdown, { sort, limit, trend })
        .catch(namingFilters(reach, query, table));
      if (format !== 'csv') return rows;
      if (query.limit === undefined && rows.total > limit) {
        const message = `the table has over ${MAX_CSV_ROWS} rows; shorten the window or add a filter`;
        throw invalid({ param: 'format', message });
      }
      return tableCsv(path, rowOf(breakdown, scope.countsRecipients), rows, { query, audit });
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
  if (query.format === 'csv')
    throw invalid({ param: 'include_trend', message: 'a CSV file has no room for trends' });
  if ((query.limit ?? DEFAULT_ROWS) > MAX_TRENDS) {
    throw invalid({
      param: 'limit',
      message: `with include_trend, it can be at most ${MAX_TRENDS}`,
    });
  }
  const { trend_grain: grain = 'daily' } = query;
  const window = windowOf(query, 'day', TREND_LIMITS[grain]);
  return { window, trend: grain === 'daily' ? window : inHours(window) };
}
