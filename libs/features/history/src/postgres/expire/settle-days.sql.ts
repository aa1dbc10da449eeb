import type { Sql } from '@mailtrail/database';
import { isoTime, uuidOf, type Reach } from '@mailtrail/events';

/** Notes the days on which the timelines of a period are counted, before they expire. */
export async function settleDays(sql: Sql, timelinePeriod: number): Promise<void> {
  await sql.query(
    `WITH counted AS (
       SELECT workspace_id, recorded_at, date_trunc('day', occurred_at, 'UTC') AS day
       FROM events WHERE period = $1 AND NOT is_restored
       UNION
       SELECT workspace_id, recorded_at, date_trunc('day', created_at, 'UTC')
       FROM messages WHERE period = $1 AND NOT is_restored
     )
     INSERT INTO settled_days (workspace_id, day, period)
     SELECT DISTINCT workspace_id, day, open.id
     FROM counted, LATERAL (
       SELECT id FROM periods WHERE series = 'statistics' AND opened_at <= recorded_at
       ORDER BY id DESC LIMIT 1
     ) open
     ON CONFLICT DO NOTHING`,
    [timelinePeriod],
  );
}

/** The end of the last settled day that reaches into a stretch of time and counts mail within reach. */
export async function endOfSettledDays(
  sql: Sql,
  reach: Reach,
  bounds: number[],
): Promise<string | null> {
  const [row] = await sql.query<{ end: string | null }>(
    `SELECT max(day) + interval '24 hours' AS end FROM settled_days
     WHERE workspace_id = $1 AND day > $2::timestamptz - interval '24 hours' AND day < $3
       AND ($4::text IS NULL OR EXISTS (
         SELECT FROM rollups
         WHERE (workspace_id, dimension, grain, value) = ($1, 'subaccount', 'day', $4)
           AND (starts_at, period) = (day, settled_days.period)
       ))`,
    [
      uuidOf(reach.workspaceId),
      isoTime(Math.min(...bounds)),
      isoTime(Math.max(...bounds)),
      reach.subaccountId ?? null,
    ],
  );
  return row?.end ?? null;
}
