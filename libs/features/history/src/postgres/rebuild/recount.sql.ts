// A recount is kept in temporary tables, so it needs little memory and goes with its connection.
import type { Sql } from '@mailtrail/database';
import { COUNTERS, HISTOGRAMS } from '../../rules/counts/counters';
import { addingToRollups, ROLLUP_KEY as KEY } from '../rollups/add-to-rollups.sql';
import type { Tally } from '../rollups/tally';

const IS_KEPT = `period IN (SELECT id FROM periods WHERE series = 'statistics')`;
const COLUMNS = [KEY, ...COUNTERS, ...HISTOGRAMS].join(', ');

export async function startRecount(sql: Sql): Promise<void> {
  await sql.query(
    `CREATE TEMP TABLE recounted ON COMMIT DROP AS SELECT * FROM rollups WITH NO DATA;
     CREATE TEMP TABLE drift AS SELECT * FROM rollups WITH NO DATA`,
  );
}

export async function addToRecount(sql: Sql, tally: Tally): Promise<void> {
  await sql.query(
    'INSERT INTO recounted SELECT * FROM json_populate_recordset(NULL::rollups, $1)',
    [tally.toJson()],
  );
}

/**
 * Works out what the rollups lack, by taking them away from the recount. Call it in the snapshot
 * that was counted. Gives the number of settled days, which are left out.
 *
 * Earlier versions did not count subaccounts. So on a settled day, a subaccount's counts are raised to
 * those of the timelines that are left, which the true ones cannot be below.
 */
export async function findDrift(sql: Sql, workspace: string): Promise<number> {
  const lackOf = (count: string): string =>
    `greatest(sum(sign * ${count}::bigint), CASE WHEN bool_or(is_settled) THEN 0 END)`;
  const sums = COUNTERS.map((name) => `${lackOf(name)} AS ${name}`);
  const stages = HISTOGRAMS.map((name) => `('${name}', ${name})`);
  const histograms = HISTOGRAMS.map(
    (name) => `jsonb_object_agg(ms, count) FILTER (WHERE stage = '${name}') AS ${name}`,
  );
  await sql.query(
    `WITH signed AS (
       SELECT both_sides.*, is_settled FROM (
         SELECT 1 AS sign, * FROM recounted
         UNION ALL
         SELECT -1, * FROM rollups WHERE workspace_id = $1 AND ${IS_KEPT}
       ) both_sides, LATERAL (
         SELECT (date_trunc('day', starts_at, 'UTC'), period) IN (
           SELECT day, period FROM settled_days WHERE workspace_id = $1
         )
       ) own (is_settled)
       WHERE NOT is_settled OR dimension = 'subaccount'
     ), counts AS (
       SELECT ${KEY}, ${sums.join(', ')} FROM signed GROUP BY ${KEY}
     ), bins AS (
       SELECT ${KEY}, stage, ms, ${lackOf('count')} AS count
       FROM signed, LATERAL (VALUES ${stages.join(', ')}) stages (stage, histogram),
         jsonb_each(histogram) bin (ms, count)
       GROUP BY ${KEY}, stage, ms
     ), histograms AS (
       SELECT ${KEY}, ${histograms.join(', ')} FROM bins WHERE count <> 0 GROUP BY ${KEY}
     )
     INSERT INTO drift (${COLUMNS})
     SELECT ${COLUMNS} FROM counts LEFT JOIN histograms USING (${KEY})
     WHERE ${COUNTERS.map((name) => `${name} <> 0`).join(' OR ')}
       OR num_nonnulls(${HISTOGRAMS.join(', ')}) > 0`,
    [workspace],
  );
  return countOf(
    sql,
    `SELECT DISTINCT day FROM settled_days WHERE workspace_id = $1 AND ${IS_KEPT}`,
    [workspace],
  );
}

/**
 * Adds the drift to the rollups, and gives the number of rows that had any. Each batch since the
 * snapshot has changed the rollups by as much as it changed the timelines, so the drift still holds.
 */
export async function correctDrift(sql: Sql): Promise<number> {
  const drift = `SELECT * FROM drift WHERE ${IS_KEPT}`;
  await sql.query(addingToRollups(`(${drift}) drift`));
  await sql.query(
    `DELETE FROM rollups WHERE (${KEY}) IN (SELECT ${KEY} FROM drift)
       AND ${COUNTERS.map((name) => `${name} = 0`).join(' AND ')}`,
  );
  return countOf(sql, drift);
}

async function countOf(sql: Sql, rows: string, parameters?: unknown[]): Promise<number> {
  const [row] = await sql.query<{ count: number }>(
    `SELECT count(*)::int FROM (${rows}) counted`,
    parameters,
  );
  return row?.count ?? 0;
}
