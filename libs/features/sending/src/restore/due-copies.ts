// For a restore with no Kafka, where nothing can tell which of the queued mail has been sent since.
import type { Database, Sql } from '@mailtrail/database';
import { NOBODY } from '@mailtrail/jobs';
import type { QueuedCopy } from '../queue/claim-copies.sql';
import { recordOutcomes } from '../queue/record-outcomes.sql';
import { releaseDue } from '../queue/release-due.sql';
import { recipientsOf, type Send, type SendRecipient } from '../rules/send';
import { rejection } from '../rules/send-outcome';

const BATCH = 500;

export async function countDueCopies(sql: Sql): Promise<number> {
  const [row] = await sql.query<{ count: number }>(
    `SELECT (SELECT count(*) FROM queued_copies WHERE due_at <= now())::int
       + (SELECT coalesce(sum(copies_left), 0) FROM queued_sends WHERE release_at <= now())::int AS count`,
  );
  return row?.count ?? 0;
}

/** Ends them as rejected, with this reason. No sender may be running. */
export async function withdrawDueCopies(
  database: Database,
  lifetime: number,
  reason: string,
): Promise<void> {
  while ((await releaseDue(database, lifetime)) === 0);
  while (await database.transaction((sql) => withdrawSome(sql, reason)));
}

async function withdrawSome(sql: Sql, reason: string): Promise<boolean> {
  const copies = await sql.query<QueuedCopy & { send: Send }>(
    `SELECT send_id, position, send FROM queued_copies copy JOIN sends ON id = send_id
     WHERE copy.due_at <= now() LIMIT ${BATCH}`,
  );
  const outcomes = copies.map(({ send, ...job }) => {
    const about = { send, recipient: recipientsOf(send)[job.position] as SendRecipient };
    return { job, result: { ...rejection('policy_rejection', reason, Date.now()), about } };
  });
  await recordOutcomes(sql, NOBODY, outcomes);
  return copies.length === BATCH;
}
