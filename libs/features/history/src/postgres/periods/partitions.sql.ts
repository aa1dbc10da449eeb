// None of these statements takes a lock that a reader or a writer of the parent table waits for,
// as CREATE TABLE … PARTITION OF and a plain DROP would.
import type { Database, Sql } from '@mailtrail/database';
import type { TableSeries } from './periods.sql';

export function partitionOf(table: string, period: number): string {
  return `${table}_${period}`;
}

/** Makes those that the period lacks. */
export async function createPartitions(
  sql: Sql,
  series: TableSeries,
  period: number,
): Promise<void> {
  const missing = await sql.query<{ name: string }>(
    `SELECT name FROM unnest($1::text[]) name WHERE to_regclass(name || '_' || $2) IS NULL`,
    [series.tables.map(({ name }) => name), period],
  );
  for (const { name, fillfactor } of series.tables) {
    if (!missing.some((table) => table.name === name)) continue;
    const partition = partitionOf(name, period);
    await sql.query(
      `CREATE TABLE ${partition} (LIKE ${name} INCLUDING DEFAULTS) WITH (fillfactor = ${fillfactor});
       ALTER TABLE ${partition} ALTER period SET DEFAULT ${period};
       ALTER TABLE ${name} ATTACH PARTITION ${partition} FOR VALUES IN (${period})`,
    );
  }
}

/** Drops the partitions before a period, and takes up where an interrupted run stopped. */
export async function dropPartitionsBefore(
  database: Database,
  series: TableSeries,
  period: number,
): Promise<void> {
  const session = database.session();
  try {
    // Detaching waits for older transactions. A backup's can last hours, and a shutdown cannot.
    await session.query(`SET lock_timeout = '10s'`);
    for (const { name } of series.tables) await dropOf(session, name, period);
  } finally {
    await session.query('RESET lock_timeout').catch(() => undefined);
    await session.release();
  }
}

async function dropOf(sql: Sql, table: string, period: number): Promise<void> {
  const partitions = await sql.query<{ name: string; is_detaching: boolean | null }>(
    `SELECT relname AS name, inhdetachpending AS is_detaching
     FROM pg_class LEFT JOIN pg_inherits ON inhrelid = pg_class.oid
     WHERE relkind = 'r'
       AND relnamespace = (SELECT relnamespace FROM pg_class WHERE oid = $1::text::regclass)
       AND substring(relname FROM '^' || $1 || '_([0-9]{1,7})$')::int < $2
     ORDER BY inhdetachpending DESC, pg_class.oid`,
    [table, period],
  );
  for (const { name, is_detaching } of partitions) {
    if (is_detaching !== null) {
      const how = is_detaching ? 'FINALIZE' : 'CONCURRENTLY';
      await sql.query(`ALTER TABLE ${table} DETACH PARTITION ${name} ${how}`);
    }
    await sql.query(`DROP TABLE ${name}`);
  }
}

/** Autovacuum gathers statistics for each partition, but never for a partitioned table. */
export async function analyzeSeries(sql: Sql, series: TableSeries): Promise<void> {
  for (const { name } of series.tables) await sql.query(`ANALYZE (SKIP_LOCKED) ${name}`);
}
