import { BulkTable, type Sql } from '@mailtrail/database';
import { MAX_CANDIDATES, type MeetingPoint } from '@mailtrail/lifecycle';
import type { RecipientKey } from '../../rules/fold/known-message';
import type { Meeting } from '../../rules/fold/stored-history';
import { partitionOf } from '../periods/partitions.sql';

/** About 17 hours. */
const MINUTES_IN_STRETCH = 1024;
const STRETCHES = 2 ** 12;

interface PointRow {
  key: number;
  minute: number;
  email_id: string;
  recipient_id: string | null;
}

interface Asked {
  key: number;
  meeting: Meeting;
}

export function storePoints(sql: Sql, period: number, meetings: Meeting[]): Promise<void> {
  const table = new BulkTable<PointRow>(partitionOf('meeting_points', period), [], {
    key: 'bigint',
    minute: 'int',
    email_id: 'uuid',
    recipient_id: 'uuid',
  });
  const rows = meetings.map(({ leg, point }) => ({
    key: keyOf(point, point.isHandOff, point.minute),
    minute: point.minute,
    email_id: leg.email_id,
    recipient_id: leg.id,
  }));
  // In the order of the index, so that each of its pages is visited once.
  return table.insert(
    sql,
    rows.sort((a, b) => a.key - b.key),
  );
}

/** A hash can mislead, but the legs that it leads to are then judged by their own points. */
export async function findPartners(
  sql: Sql,
  oldestPeriod: number,
  meetings: Meeting[],
): Promise<RecipientKey[]> {
  const all: Asked[] = [];
  for (const meeting of meetings) {
    const { point } = meeting;
    const first = keyOf(point, !point.isHandOff, point.from);
    const last = keyOf(point, !point.isHandOff, point.to);
    all.push({ key: first, meeting });
    if (last !== first) all.push({ key: last, meeting });
  }
  const asked = await withAnyRow(sql, oldestPeriod, all);
  if (asked.length === 0) return [];

  const list = (read: (each: Asked) => number): string => `{${asked.map(read).join()}}`;
  const rows = await sql.query<{ place: number; email_id: string; id: string }>(
    `SELECT place::int, found.*
     FROM unnest($1::bigint[], $2::int[], $3::int[])
         WITH ORDINALITY AS asked (key, earliest, latest, place),
       LATERAL (
         SELECT email_id, recipient_id AS id FROM meeting_points
         WHERE key = asked.key AND minute BETWEEN earliest AND latest AND period >= $4
         LIMIT ${MAX_CANDIDATES + 1}
       ) found`,
    [
      list(({ key }) => key),
      list(({ meeting }) => meeting.point.from),
      list(({ meeting }) => meeting.point.to),
      oldestPeriod,
    ],
  );
  return rows.map(({ place, email_id, id }) => {
    const { workspace_id } = asked[place - 1]?.meeting.leg as RecipientKey;
    return { workspace_id, email_id, id };
  });
}

/** Most points meet nothing, which one pass over the index shows several times as fast as a look-up each. */
async function withAnyRow(sql: Sql, oldestPeriod: number, asked: Asked[]): Promise<Asked[]> {
  if (asked.length === 0) return [];
  const rows = await sql.query<{ key: string }>(
    // The subquery hides from the planner how many keys there are, or it would read a young table whole.
    `SELECT DISTINCT key FROM meeting_points
     WHERE key = ANY((SELECT $1::bigint[])::bigint[]) AND period >= $2`,
    [
      `{${Float64Array.from(asked, ({ key }) => key)
        .sort()
        .join()}}`,
      oldestPeriod,
    ],
  );
  const found = new Set(rows.map(({ key }) => Number(key)));
  return asked.filter(({ key }) => found.has(key));
}

/**
 * 12 bits of time, 40 of the name's hash, and one for the side. With the time first, the look-ups and
 * inserts of a day's mail all fall in one small part of the index, however much is stored.
 */
function keyOf(point: MeetingPoint, isHandOff: boolean, minute: number): number {
  const stretch = point.isUnique ? 0 : Math.floor(Math.max(0, minute) / MINUTES_IN_STRETCH);
  return ((stretch % STRETCHES) * 2 ** 40 + point.hash) * 2 + Number(isHandOff);
}
