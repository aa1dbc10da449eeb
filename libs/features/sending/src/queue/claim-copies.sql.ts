import type { Sql } from '@mailtrail/database';
import { deriveId, uuidOf, type EventDetail } from '@mailtrail/events';
import type { DueLane } from '@mailtrail/jobs';

/** One recipient's copy of a send. */
export interface QueuedCopy {
  /** A UUID. */
  send_id: string;
  position: number;
  deferrals: number;
  last_deferral: EventDetail | null;
  is_expired: boolean;
}

/** Who claims, and what is held back: the sends that were accepted before this time, if it is given. */
export interface ClaimTerms {
  claimant: number;
  heldBefore?: number;
}

/** Ids sort by time. */
const firstIdAt = (time?: number): string | null => (time ? uuidOf(deriveId('em', time)) : null);

const claim = (condition: string, order = ''): string => `
  UPDATE queued_copies SET claimed_by = $1, claimed_at = now()
  WHERE ctid = ANY (ARRAY(
    SELECT ctid FROM queued_copies WHERE claimed_by IS NULL AND coalesce(send_id >= $2, true) AND ${condition}
    ${order} LIMIT $3 FOR UPDATE SKIP LOCKED
  ))
  RETURNING send_id, position, deferrals, last_deferral, expires_at <= now() AS is_expired`;

export function claimDue(
  sql: Sql,
  { claimant, heldBefore }: ClaimTerms,
  category: string,
  count: number,
): Promise<QueuedCopy[]> {
  return sql.query(claim('is_marketing = $4 AND due_at <= now()', 'ORDER BY due_at'), [
    claimant,
    firstIdAt(heldBefore),
    count,
    category === 'marketing',
  ]);
}

/** While the relay is down, these are the only copies that anything can be done about. */
export function claimExpired(
  sql: Sql,
  { claimant, heldBefore }: ClaimTerms,
  count: number,
): Promise<QueuedCopy[]> {
  return sql.query(claim('expires_at <= now()'), [claimant, firstIdAt(heldBefore), count]);
}

/** The categories that have an unclaimed copy, and in how many milliseconds their first is due. */
export function surveyCopies(sql: Sql, heldBefore?: number): Promise<DueLane[]> {
  return sql.query(
    `SELECT id, 1000 * date_part('epoch', due_at - now()) AS due_in
     FROM (VALUES ('transactional', false), ('marketing', true)) AS lane (id, is_marketing), LATERAL (
       SELECT due_at FROM queued_copies
       WHERE claimed_by IS NULL AND is_marketing = lane.is_marketing AND coalesce(send_id >= $1, true)
       ORDER BY due_at LIMIT 1
     ) next`,
    [firstIdAt(heldBefore)],
  );
}
