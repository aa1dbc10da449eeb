import type { Sql } from '@mailtrail/database';
import { COUNTERS, STAGES, type Counts, type Stage } from '../../rules/counts/counters';
import type { Quantiles } from '../../rules/counts/schemas';
import { SORTS, type Sort } from '../../rules/counts/sorts';
import { acrossBuckets, select, withinBuckets, type Selection } from './selection.sql';

interface Keyed {
  key: string;
  /** Counts from 1, and is 0 when buckets are not kept apart. */
  bucket: number;
}
export type Sum = Keyed & Counts & { value: string; qualifier: string };
export type Latency = Keyed & Quantiles & { stage: Stage };

export function sumCounts(sql: Sql, selection: Selection): Promise<Sum[]> {
  const { text, parameters } = sums(selection);
  return sql.query(text, parameters);
}

/** The groups that rank highest, each with the number of all that had any activity. */
export function rankGroups(
  sql: Sql,
  selection: Selection,
  sort: Sort,
  limit: number,
): Promise<(Sum & { total: number })[]> {
  const { text, parameters } = sums(selection);
  return sql.query(
    `SELECT *, count(*) OVER ()::int AS total FROM (${text}) sums
     WHERE greatest(${COUNTERS.join(', ')}) > 0
     ORDER BY ${SORTS[sort]} DESC NULLS LAST, key
     LIMIT ${limit}`,
    parameters,
  );
}

export function findLatencies(sql: Sql, selection: Selection): Promise<Latency[]> {
  const { where, keys } = select(selection, selection.byBucket ? withinBuckets : acrossBuckets);
  const percentile = (p: number): string =>
    `min(ms) FILTER (WHERE running * 100 >= everyone * ${p}) AS p${p}_ms`;
  return sql.query(
    `WITH bins AS (
       SELECT ${keys}, stage, bin.key::float8 AS ms, sum(bin.count::int) AS count
       FROM rollups,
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

function sums(selection: Selection): { text: string; parameters: unknown[] } {
  const { where, keys } = select(selection, withinBuckets);
  return {
    text: `SELECT ${keys}, max(value) AS value, max(qualifier) AS qualifier,
        ${COUNTERS.map((name) => `sum(${name})::float8 AS ${name}`).join(', ')}
      FROM rollups WHERE ${where.text} GROUP BY 1, 2`,
    parameters: where.parameters,
  };
}
