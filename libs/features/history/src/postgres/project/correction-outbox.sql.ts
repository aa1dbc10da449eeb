// A correction and the change that it tells of are written together. Unlike a new event, it could
// not be worked out again from the rows after a crash.
import type { Database, Sql } from '@mailtrail/database';
import { newId, TOPICS, type EmailCorrection } from '@mailtrail/events';
import { drainOutbox } from '@mailtrail/platform';
import type { Stream } from '@mailtrail/stream';
import type { DraftCorrection } from '../../rules/fold/publications';

/** Call with the messages locked, so that the times of one event's corrections are in their order. */
export async function addCorrections(sql: Sql, drafts: DraftCorrection[]): Promise<void> {
  if (drafts.length === 0) return;
  const [{ now }] = (await sql.query('SELECT clock_timestamp() AS now')) as [{ now: string }];
  const corrections = drafts.map((draft): EmailCorrection => ({
    id: newId('cor'),
    corrected_at: now,
    ...draft,
  }));
  await sql.query('INSERT INTO correction_outbox (event) SELECT * FROM jsonb_array_elements($1)', [
    JSON.stringify(corrections),
  ]);
}

export async function publishCorrections(database: Database, stream: Stream): Promise<void> {
  const outbox = {
    table: 'correction_outbox',
    topic: TOPICS.corrections,
    keyOf: ({ email_id }: EmailCorrection) => email_id,
  };
  while (await drainOutbox(database, stream, outbox));
}
