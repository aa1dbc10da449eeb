import { columns, type Sql } from '@mailtrail/database';
import { deriveId, uuidOf, type DeadLetter } from '@mailtrail/events';

/** About 10 MB. Only a compressed record from another producer can be larger. */
const MAX_PARTS = 20;

/** Takes letters in the order of their topic. One that comes again changes nothing. */
export async function storeLetters(sql: Sql, letters: DeadLetter[]): Promise<void> {
  await sql.query(
    `INSERT INTO dead_letters (id, failed_at, reason, consumer_group, topic, partition,
       record_offset, published_at, key, headers, value, parts)
     SELECT * FROM unnest($1::uuid[], $2::timestamptz[], $3::text[], $4::text[], $5::text[], $6::int[],
       $7::bigint[], $8::timestamptz[], $9::text[], $10::jsonb[], $11::bytea[], $12::int[])
     ON CONFLICT DO NOTHING`,
    columns(
      letters.filter(({ part }) => part === 1),
      rowIdOf,
      ({ failed_at }) => failed_at,
      ({ reason }) => reason,
      ({ group }) => group,
      ({ topic }) => topic,
      ({ partition }) => partition,
      ({ offset }) => offset,
      ({ timestamp }) => timestamp,
      ({ key }) => key,
      ({ headers }) => JSON.stringify(headers),
      bytesOf,
      ({ parts }) => parts,
    ),
  );
  for (const letter of letters.filter(({ part }) => part > 1 && part <= MAX_PARTS)) {
    await sql.query(
      `UPDATE dead_letters SET value = value || $2, parts_stored = $3
       WHERE id = $1 AND parts_stored = $3 - 1`,
      [rowIdOf(letter), bytesOf(letter), letter.part],
    );
  }
}

/** With the time in it, since offsets start again when a topic is made anew. */
function rowIdOf({ timestamp, group, topic, partition, offset }: DeadLetter): string {
  return uuidOf(deriveId('dl', Date.parse(timestamp), group, topic, partition, offset));
}

function bytesOf({ value }: DeadLetter): Buffer {
  return Buffer.from(value, 'base64');
}
