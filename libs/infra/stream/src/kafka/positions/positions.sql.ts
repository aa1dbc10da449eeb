import type { Sql } from '@mailtrail/database';
import type { GroupPartition } from '../../gaps/gaps.sql';
import type { StoredPosition } from './judge-position';

export type PositionRow = GroupPartition & StoredPosition;

/** Offsets of one partition that a member has got through. */
export interface Advance {
  topic: string;
  partition: number;
  revision: number;
  from: number;
  to: number;
  epoch: number | null;
  time: string | null;
}

const RESTORED_AT = `coalesce((SELECT extract(epoch FROM noticed_at) * 1000 FROM stream_restore), 0)::float8`;
/** Differs after a failover or a restart. */
const SERVER = 'extract(epoch FROM pg_postmaster_start_time())::text';
const ONE_AS_SEEN = `consumer_group = $1 AND topic = $2 AND partition = $3
  AND revision = $4 AND next_offset = $5`;

/** Those of one group, or of all. */
export function loadPositions(
  sql: Sql,
  group?: string,
): Promise<(PositionRow & { server: string })[]> {
  return sql.query(
    `SELECT consumer_group AS group, topic, partition, topic_id AS "topicId",
       next_offset::float8 AS offset, leader_epoch AS epoch, revision, is_shared AS "isShared",
       ${SERVER} AS server
     FROM stream_positions WHERE $1::text IS NULL OR consumer_group = $1`,
    [group ?? null],
  );
}

/** Answers false, and changes nothing, if the position is no longer as it was seen. */
export async function replacePosition(
  sql: Sql,
  { group, topic, partition }: GroupPartition,
  seen: StoredPosition | undefined,
  { topicId, offset, epoch, revision, isShared }: StoredPosition,
): Promise<boolean> {
  const key = [group, topic, partition];
  const values = [topicId, offset, epoch, revision, isShared];
  const changed = await (seen
    ? sql.query(
        `UPDATE stream_positions
         SET (topic_id, next_offset, leader_epoch, revision, is_shared) = ($6, $7, $8, $9, $10)
         WHERE ${ONE_AS_SEEN} RETURNING true`,
        [...key, seen.revision, seen.offset, ...values],
      )
    : sql.query(
        `INSERT INTO stream_positions VALUES ($1, $2, $3, $4, $5, $6, $7, $8)
         ON CONFLICT DO NOTHING RETURNING true`,
        [...key, ...values],
      ));
  return changed.length > 0;
}

export async function deletePosition(sql: Sql, seen: PositionRow): Promise<boolean> {
  const deleted = await sql.query(
    `DELETE FROM stream_positions WHERE ${ONE_AS_SEEN} RETURNING true`,
    [seen.group, seen.topic, seen.partition, seen.revision, seen.offset],
  );
  return deleted.length > 0;
}

/**
 * Moves on, and gives, only those positions that the offsets follow without a hole, and only on the
 * server that has the handler's work. So a member that is late can neither hide a restore nor feign one.
 */
export function advancePositions(
  sql: Sql,
  group: string,
  server: string,
  advances: Advance[],
): Promise<{ index: number; hasGap: boolean; restoredAt: number }[]> {
  const column = (name: keyof Advance): unknown[] => advances.map((advance) => advance[name]);
  return sql.query(
    `UPDATE stream_positions stored SET
       next_offset = greatest(next_offset, until),
       leader_epoch = CASE WHEN until >= next_offset THEN epoch ELSE leader_epoch END,
       last_record_at = CASE WHEN until >= next_offset THEN coalesce(time, last_record_at) ELSE last_record_at END
     FROM unnest($3::text[], $4::int[], $5::int[], $6::bigint[], $7::bigint[], $8::int[], $9::timestamptz[])
       WITH ORDINALITY AS handled (topic, partition, revision, since, until, epoch, time, number)
     WHERE consumer_group = $1 AND ${SERVER} = $2 AND next_offset >= since
       AND (stored.topic, stored.partition, stored.revision) = (handled.topic, handled.partition, handled.revision)
     RETURNING number::int - 1 AS index, ${RESTORED_AT} AS "restoredAt", EXISTS (
       SELECT FROM stream_gaps gap
       WHERE (gap.consumer_group, gap.topic, gap.partition) = ($1, stored.topic, stored.partition)
         AND acknowledged_at IS NULL AND from_offset >= since AND from_offset < until
     ) AS "hasGap"`,
    [
      group,
      server,
      ...(['topic', 'partition', 'revision', 'from', 'to', 'epoch', 'time'] as const).map(column),
    ],
  );
}

/** When the latest restore was noticed, or 0. */
export async function loadRestoredAt(sql: Sql): Promise<number> {
  const [row] = await sql.query<{ time: number }>(`SELECT ${RESTORED_AT} AS time`);
  return row?.time ?? 0;
}

/**
 * Notes the restore that a commit shows, and answers whether it is news. It is not if one was
 * noticed after `knownToCommit`, the latest that the commit's writer knew of.
 */
export async function noteRestore(sql: Sql, knownToCommit: number): Promise<boolean> {
  const noted = await sql.query(
    `INSERT INTO stream_restore AS restore (noticed_at)
     VALUES (greatest(date_trunc('milliseconds', now()), $1::timestamptz + interval '1 millisecond'))
     ON CONFLICT (is_the_row) DO UPDATE SET noticed_at = excluded.noticed_at WHERE restore.noticed_at <= $1
     RETURNING true`,
    [new Date(knownToCommit).toISOString()],
  );
  return noted.length > 0;
}
