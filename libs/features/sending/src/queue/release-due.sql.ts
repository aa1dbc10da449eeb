import type { Database, Sql } from '@mailtrail/database';
import { timeOf, uuidOf } from '@mailtrail/events';
import { addToObservationOutbox } from '../observation-outbox';
import { observeSend } from '../rules/observe-send';
import { recipientsOf, type Send } from '../rules/send';
import { SENDS_CHANNEL } from './send-queue';

const BATCH = 100;
/** What is due and was not taken is in another sender's hands, and that one may yet fail. */
const SHORTEST_WAIT = 250;

/**
 * Queues the copies of the sends that are due, and puts their acceptance in the outbox. Gives the
 * milliseconds until there is more to do.
 */
export function releaseDue(database: Database, lifetime: number): Promise<number> {
  return database.transaction(async (sql) => {
    const due = await sql.query<{ send: Send }>(
      `SELECT (SELECT send FROM sends WHERE sends.id = queued_sends.id) FROM queued_sends
       WHERE release_at <= now() ORDER BY release_at LIMIT ${BATCH}
       FOR UPDATE SKIP LOCKED`,
    );
    const sends = due.map(({ send }) => send);
    if (sends.length > 0) {
      const accepted = sends.flatMap((send) =>
        recipientsOf(send).map((recipient) =>
          observeSend(send, recipient, { type: 'email.accepted', at: timeOf(send.id) }),
        ),
      );
      await addToObservationOutbox(sql, accepted);
      await queueCopies(sql, sends, lifetime);
    }
    return sends.length === BATCH ? 0 : untilNextRelease(sql);
  });
}

async function queueCopies(sql: Sql, sends: Send[], lifetime: number): Promise<void> {
  await sql.query(
    `WITH released AS (
       UPDATE queued_sends SET release_at = NULL WHERE id = ANY ($1)
       RETURNING id, workspace_id, copies_left
     ), queued AS (
       INSERT INTO queued_copies (send_id, workspace_id, position, is_marketing, due_at, expires_at)
       SELECT id, workspace_id, generate_series(0, copies_left - 1), id = ANY ($2),
         now(), now() + $3 * interval '1 ms'
       FROM released ORDER BY id
     )
     SELECT pg_notify('${SENDS_CHANNEL}', '')`,
    [
      sends.map(({ id }) => uuidOf(id)),
      sends.filter(({ category }) => category === 'marketing').map(({ id }) => uuidOf(id)),
      lifetime,
    ],
  );
}

async function untilNextRelease(sql: Sql): Promise<number> {
  const [next] = await sql.query<{ wait: number | null }>(
    `SELECT extract(epoch FROM min(release_at) - clock_timestamp())::float * 1000 AS wait
     FROM queued_sends`,
  );
  return Math.max(next?.wait ?? Infinity, SHORTEST_WAIT);
}
