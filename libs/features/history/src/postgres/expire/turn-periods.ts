import { databaseTime, LOCKS, SessionLock, type Database, type Sql } from '@mailtrail/database';
import type { HistoryRetention } from '../../history-store';
import { analyzeSeries, createPartitions, dropPartitionsBefore } from '../periods/partitions.sql';
import {
  addPeriod,
  listPeriods,
  markArchived,
  Periods,
  removePeriod,
  type TableSeries,
} from '../periods/periods.sql';
import { STATISTICS, TIMELINES } from '../periods/series';
import { settleDays } from './settle-days.sql';
import { leaveTraces } from './traces.sql';

interface Policy {
  series: TableSeries;
  retention: number;
  /** More periods expire more punctually, and make every look-up visit more partitions. */
  periodLength: number;
  archive?: (sql: Sql, period: number) => Promise<void>;
}

/** Opens the periods that are due and drops those that have expired. False if another copy is at it. */
export async function turnPeriods(
  database: Database,
  { eventRetention, statsRetention }: HistoryRetention,
): Promise<boolean> {
  const lock = await SessionLock.acquire(database, LOCKS.retention);
  if (!lock) return false;
  try {
    await turn(database, {
      series: TIMELINES,
      retention: eventRetention,
      periodLength: eventRetention / 10,
      archive: async (sql, period) => {
        await leaveTraces(sql, period);
        await settleDays(sql, period);
      },
    });
    await turn(database, {
      series: STATISTICS,
      retention: statsRetention,
      periodLength: statsRetention / 6,
    });
    return true;
  } finally {
    await lock.release();
  }
}

async function turn(
  database: Database,
  { series, retention, periodLength, archive }: Policy,
): Promise<void> {
  const now = Date.parse(await databaseTime(database));
  const periods = new Periods(series, await listPeriods(database));

  // During an upgrade, a copy that knows fewer tables may have opened it.
  await database.transaction((sql) => createPartitions(sql, series, periods.newest.id));
  const isDue = Date.parse(periods.newest.opened_at) + periodLength <= now;
  if (isDue) {
    await database.transaction(async (sql) => {
      await sql.query(`SET LOCAL lock_timeout = '10s'`);
      await createPartitions(sql, series, periods.newest.id + 1);
      await addPeriod(sql, series, periods.newest.id + 1);
    });
  }

  // A run that was cut short may have left partitions behind.
  await dropPartitionsBefore(database, series, periods.oldest.id);
  const expired = periods.endedBefore(new Date(now - retention).toISOString());
  for (const period of expired) {
    if (archive && !period.is_archived) {
      await database.transaction(async (sql) => {
        await archive(sql, period.id);
        await markArchived(sql, period);
      });
    }
    await database.transaction((sql) => removePeriod(sql, period));
    await dropPartitionsBefore(database, series, period.id + 1);
  }
  if (isDue) await analyzeSeries(database, series);
}
