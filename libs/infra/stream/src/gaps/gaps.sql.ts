import type { Sql } from '@mailtrail/database';
import type { Loss } from './gap';

export interface GroupPartition {
  group: string;
  topic: string;
  partition: number;
}

/**
 * A partition has one open gap for each cause, which later losses widen. That bounds the table
 * without dropping what no one has seen. `revision` is that of the position whose offsets these are.
 * A bound that is unknown for one loss is unknown for both.
 */
export async function recordGap(
  sql: Sql,
  { group, topic, partition }: GroupPartition,
  revision: number,
  { cause, from, to }: Loss,
): Promise<void> {
  await sql.query(
    `INSERT INTO stream_gaps AS gap
       (consumer_group, topic, partition, revision, cause, from_offset, to_offset, records, missed_since)
     VALUES ($1, $2, $3, $4, $5, $6, $7, $7::bigint - $6::bigint, (
       SELECT last_record_at FROM stream_positions WHERE (consumer_group, topic, partition) = ($1, $2, $3)
     ))
     ON CONFLICT (consumer_group, topic, partition, cause) WHERE acknowledged_at IS NULL DO UPDATE SET
       revision = CASE WHEN gap.revision = excluded.revision THEN gap.revision END,
       from_offset = CASE WHEN gap.from_offset + excluded.from_offset IS NOT NULL
         THEN least(gap.from_offset, excluded.from_offset) END,
       to_offset = CASE WHEN gap.to_offset + excluded.to_offset IS NOT NULL
         THEN greatest(gap.to_offset, excluded.to_offset) END,
       records = gap.records + excluded.records,
       last_noticed_at = now()`,
    [group, topic, partition, revision, cause, from, to],
  );
}

/**
 * Takes offsets that were handled after all off the start of a gap. A consumer may have had them in
 * hand while Kafka deleted them, or an operator may have moved it back again.
 */
export async function narrowGaps(
  sql: Sql,
  { group, topic, partition }: GroupPartition,
  revision: number,
  handled: { from: number; to: number },
): Promise<void> {
  const startsWithin = `consumer_group = $1 AND topic = $2 AND partition = $3 AND revision = $4
    AND from_offset >= $5 AND from_offset < $6 AND records = to_offset - from_offset`;
  await sql.query(
    `WITH closed AS (DELETE FROM stream_gaps WHERE ${startsWithin} AND to_offset <= $6)
     UPDATE stream_gaps SET from_offset = $6, records = to_offset - $6
     WHERE ${startsWithin} AND to_offset > $6`,
    [group, topic, partition, revision, handled.from, handled.to],
  );
}
