// History is partitioned by period. Writers use whichever period is the newest, and not the clock,
// so a partition is never missing, and no two writers at one moment use different ones.
import { LOCKS, type Sql } from '@mailtrail/database';

/** Tables whose partitions open and expire together. */
export interface TableSeries {
  name: string;
  /** In the order in which they are dropped. */
  tables: { name: string; fillfactor: number }[];
}

export interface Period {
  series: string;
  id: number;
  opened_at: string;
  is_archived: boolean;
}

/** The periods of one series that have not expired. There is always one. */
export class Periods {
  readonly oldest: Period;
  readonly newest: Period;
  private readonly list: Period[];

  constructor(series: TableSeries, all: Period[]) {
    this.list = all.filter((period) => period.series === series.name);
    this.oldest = this.list[0] as Period;
    this.newest = this.list.at(-1) as Period;
  }

  /** The period that was open at a time, unless it has expired. */
  at(time: string): Period | undefined {
    return this.list.findLast(({ opened_at }) => opened_at <= time);
  }

  endedBefore(time: string): Period[] {
    const open = this.at(time);
    return open ? this.list.filter(({ id }) => id < open.id) : [];
  }
}

/** A condition on a row of a timeline. An expired period's partitions take a moment to go. */
export function isKept(row: string): string {
  return `${row}.period >= (SELECT min(id) FROM periods WHERE series = 'timelines')`;
}

export function listPeriods(sql: Sql): Promise<Period[]> {
  return sql.query('SELECT * FROM periods ORDER BY id');
}

/** For a writer: no period opens or expires until its transaction ends. */
export async function holdPeriods(sql: Sql): Promise<Period[]> {
  await sql.query('SELECT pg_advisory_xact_lock_shared($1, 0)', [LOCKS.periods]);
  return listPeriods(sql);
}

/** Comes last in its transaction, since writers wait from here until the commit. */
export async function addPeriod(sql: Sql, series: TableSeries, id: number): Promise<void> {
  await awaitWriters(sql);
  // Rounded up, so that it is later than all that those writers recorded.
  await sql.query(
    `INSERT INTO periods
     VALUES ($1, $2, date_trunc('milliseconds', clock_timestamp()) + interval '1 millisecond')`,
    [series.name, id],
  );
}

export async function removePeriod(sql: Sql, { series, id }: Period): Promise<void> {
  await awaitWriters(sql);
  await sql.query('DELETE FROM periods WHERE series = $1 AND id = $2', [series, id]);
}

export async function markArchived(sql: Sql, { series, id }: Period): Promise<void> {
  await sql.query('UPDATE periods SET is_archived = true WHERE series = $1 AND id = $2', [
    series,
    id,
  ]);
}

/** It gives up on a writer that is stuck, since the others queue behind it meanwhile. */
async function awaitWriters(sql: Sql): Promise<void> {
  await sql.query(`SET LOCAL lock_timeout = '3s'`);
  await sql.query('SELECT pg_advisory_xact_lock($1, 0)', [LOCKS.periods]);
}
