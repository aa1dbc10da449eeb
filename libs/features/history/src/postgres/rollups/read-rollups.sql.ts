import type { Sql } from '@mailtrail/database';
import { COUNTERS, STAGES } from '../../rules/counts/counters';
import {
  confined,
  ExpiredTimelinesError,
  subaccountIn,
  type Completeness,
  type RankedTotals,
  type Ranking,
  type Selection,
  type StageLatency,
  type Sum,
  type Totals,
} from '../../rules/counts/selection';
import { boundsOf } from '../../rules/counts/window';
import { endOfSettledDays } from '../expire/settle-days.sql';
import { isBehind } from '../rebuild/catch-up.sql';
import { acrossBuckets, select, withinBuckets, type RollupSelection } from './selection.sql';
import { sortExpression } from './sort-expression.sql';

export async function countRollups(sql: Sql, asked: Selection): Promise<Totals> {
  const selection = confined(asked);
  return {
    ...(await checkCompleteness(sql, selection)),
    sums: await sumCounts(sql, selection),
    latencies: await findLatencies(sql, selection),
  };
}

export async function rankRollups(
  sql: Sql,
  asked: Selection,
  ranking: Ranking,
): Promise<RankedTotals> {
  const selection = confined(asked);
  const { trend, withLatencies } = ranking;
  const completeness = await checkCompleteness(sql, selection);
  const groups = await rankGroups(sql, selection, ranking);
  const top = { ...selection, keys: groups.map(({ key }) => key) };
  return {
    ...completeness,
    sums: groups,
    latencies: withLatencies ? await findLatencies(sql, top) : [],
    trends: trend ? await sumCounts(sql, { ...top, window: trend, byBucket: true }) : [],
    groupCount: groups[0]?.total ?? 0,
  };
}

async function checkCompleteness(sql: Sql, selection: Selection): Promise<Completeness> {
  const { workspaceId, window, dimension, within, countsRecipients = false } = selection;
  const reach = { workspaceId, subaccountId: subaccountIn(selection) };
  const completeFrom = await endOfSettledDays(sql, reach, boundsOf(window));
  if (completeFrom && within.length > 0) throw new ExpiredTimelinesError(completeFrom);
  const needsIndex = countsRecipients || within.length > 0 || dimension === 'subaccount';
  return { completeFrom, isIndexing: needsIndex && (await isBehind(sql, workspaceId)) };
}

function sumCounts(sql: Sql, selection: RollupSelection): Promise<Sum[]> {
  const { text, parameters } = sums(selection);
  return sql.query(text, parameters);
}

/** The groups that rank highest, each with the number of all that had any activity. */
function rankGroups(
  sql: Sql,
  selection: RollupSelection,
  { sort, listedBy, limit }: Ranking,
): Promise<(Sum & { total: number })[]> {
  const { text, parameters } = sums(selection);
  return sql.query(
    `SELECT *, count(*) OVER ()::int AS total FROM (${text}) sums
     WHERE greatest(${listedBy.join(', ')}) > 0
     ORDER BY ${sortExpression(sort)} DESC NULLS LAST, key
     LIMIT ${limit}`,
    parameters,
  );
}

function findLatencies(sql: Sql, selection: RollupSelection): Promise<StageLatency[]> {
  const grains = selection.byBucket ? withinBuckets : acrossBuckets;
  const { table, where, keys } = select({ ...selection, isForLatencies: true }, grains);
  const percentile = (p: number): string =>
    `min(ms) FILTER (WHERE running * 100 >= everyone * ${p}) AS p${p}_ms`;
  return sql.query(
    `WITH bins AS (
       SELECT ${keys}, stage, bin.key::float8 AS ms, sum(bin.count::int) AS count
       FROM ${table},
         LATERAL (VALUES ${STAGES.map((stage) => `('${stage}', ${stage}_ms)`).join(', ')}) stages (stage, histogram),
         jsonb_each(histogram) bin (key, count)
       WHERE ${where.text}
       GROUP BY 1, 2, 3, bin.key
     ), ranks AS (
       SELECT *, sum(count) OVER (own ORDER BY ms) AS running, sum(count) OVER own AS everyone
       FROM bins WHERE count > 0
       WINDOW own AS (PARTITION BY key, bucket, stage)
     )
     SELECT key, bucket, stage, ${[50, 95, 99].map(percentile).join(', ')}
     FROM ranks GROUP BY 1, 2, 3`,
    where.parameters,
  );
}

function sums(selection: RollupSelection): { text: string; parameters: unknown[] } {
  const { table, where, keys } = select(selection, withinBuckets);
  const sumOf = (name: string): string => {
    if (!selection.countsRecipients) return `sum(${name === 'taken_back' ? 'oob_bounces' : name})`;
    // A day that was settled before an upgrade can have something taken out that it never had.
    return `greatest(sum(${name === 'oob_bounces' ? 'late_bounces' : name}), 0)`;
  };
  return {
    text: `SELECT ${keys}, max(value) AS value, max(qualifier) AS qualifier,
        ${COUNTERS.map((name) => `${sumOf(name)}::float8 AS ${name}`).join(', ')}
      FROM ${table} WHERE ${where.text} GROUP BY 1, 2`,
    parameters: where.parameters,
  };
}
