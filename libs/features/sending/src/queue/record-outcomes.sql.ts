import { columns, type Sql } from '@mailtrail/database';
import type { Observation } from '@mailtrail/events';
import type { JobOutcome } from '@mailtrail/jobs';
import { addToObservationOutbox } from '../observation-outbox';
import { observeSend } from '../rules/observe-send';
import type { SendOutcome } from '../rules/send-outcome';
import type { QueuedCopy } from './claim-copies.sql';
import type { LoadedCopy } from './copy-loader';

export interface CopyResult extends SendOutcome {
  /** None if there was nothing to attempt: the send was gone, or the copy had ended before a restore. */
  about?: Pick<LoadedCopy, 'send' | 'recipient'>;
}

type CopyOutcome = JobOutcome<QueuedCopy, CopyResult>;

export function observationOf({ about, event }: CopyResult): Observation | undefined {
  return about && event && observeSend(about.send, about.recipient, event);
}

/** Call in a transaction, so that a copy leaves the queue only as its event enters the outbox. */
export async function recordOutcomes(
  sql: Sql,
  claimant: number,
  all: CopyOutcome[],
): Promise<void> {
  await addToObservationOutbox(
    sql,
    all.flatMap(({ result }) => observationOf(result) ?? []),
  );

  const finished = all.filter(({ result }) => result.retryIn === undefined);
  const unfinished = all.filter(({ result }) => result.retryIn !== undefined);
  if (finished.length > 0) await remove(sql, finished);
  if (unfinished.length > 0) await putOff(sql, claimant, unfinished);
}

/** The content goes with the last copy. A count, since two senders cannot see each other's work. */
async function remove(sql: Sql, outcomes: CopyOutcome[]): Promise<void> {
  const sends = await sql.query<{ id: string; copies_left: number }>(
    `WITH removed AS (
       DELETE FROM queued_copies
       WHERE send_id = ANY ($1) AND (send_id, position) IN (SELECT * FROM unnest($1::uuid[], $2::int[]))
       RETURNING send_id
     )
     UPDATE queued_sends SET copies_left = copies_left - (SELECT count(*) FROM removed WHERE send_id = id)
     WHERE id = ANY (ARRAY(SELECT id FROM queued_sends WHERE id = ANY ($1) ORDER BY id FOR UPDATE))
     RETURNING id, copies_left`,
    columns(
      outcomes,
      ({ job }) => job.send_id,
      ({ job }) => job.position,
    ),
  );
  const done = sends.filter(({ copies_left }) => copies_left === 0).map(({ id }) => id);
  if (done.length > 0) await sql.query('DELETE FROM queued_sends WHERE id = ANY ($1)', [done]);
}

async function putOff(sql: Sql, claimant: number, outcomes: CopyOutcome[]): Promise<void> {
  await sql.query(
    `UPDATE queued_copies copy SET
       claimed_by = NULL,
       claimed_at = NULL,
       due_at = least(now() + given.wait * interval '1 ms', expires_at),
       deferrals = deferrals + (given.deferral IS NOT NULL)::int,
       last_deferral = coalesce(given.deferral, last_deferral)
     FROM unnest($2::uuid[], $3::int[], $4::float[], $5::jsonb[])
       AS given (send_id, position, wait, deferral)
     WHERE (copy.send_id, copy.position) = (given.send_id, given.position)
       AND coalesce(claimed_by, $1) = $1`,
    [
      claimant,
      ...columns(
        outcomes,
        ({ job }) => job.send_id,
        ({ job }) => job.position,
        ({ result }) => result.retryIn,
        ({ result }) => result.event && JSON.stringify(result.event.detail),
      ),
    ],
  );
}
