// What sending and outreach learn about a mail is stored with the change that it reports, and is
// published afterwards, so a crash can neither lose an observation nor publish one that is untrue.
import { scrubOutbox, type Database, type Sql } from '@mailtrail/database';
import { TOPICS, type ErasureBatch, type Observation } from '@mailtrail/events';
import { drainOutbox } from '@mailtrail/platform';
import type { Stream } from '@mailtrail/stream';

const TABLE = 'observation_outbox';

export async function addToObservationOutbox(sql: Sql, observations: Observation[]): Promise<void> {
  if (observations.length === 0) return;
  await sql.query(`INSERT INTO ${TABLE} (event) SELECT * FROM jsonb_array_elements($1)`, [
    JSON.stringify(observations),
  ]);
}

/** Publishes the oldest observations, in order. Answers true if more may be waiting. */
export function drainObservationOutbox(database: Database, stream: Stream): Promise<boolean> {
  return drainOutbox<Observation>(database, stream, {
    table: TABLE,
    topic: TOPICS.observations,
    keyOf: ({ email_id }) => email_id,
  });
}

/** It comes after erasing from outreach, which cancels mail and so adds to the outbox. */
export function eraseFromObservationOutbox(database: Database, batch: ErasureBatch): Promise<void> {
  return scrubOutbox(database, batch, TABLE);
}
