import type { Sql } from '@mailtrail/database';
import type { EventDetail } from '@mailtrail/events';

/** One recipient's copy of a send. */
export interface QueuedCopy {
  /** A UUID. */
  send_id: string;
  position: number;
  deferrals: number;
  last_deferral: EventDetail | null;
  is_expired: boolean;
}

const claim = (picked: string): string => `
  UPDATE queued_copies SET claimed_by = $1, claimed_at = now()
  WHERE ctid = ANY (ARRAY(${picked}))
  RETURNING send_id, position, deferrals, last_deferral, expires_at <= now() AS is_expired`;

/** Transactional mail comes first, so that a password reset never waits for a newsletter. */
export function claimDue(sql: Sql, claimant: number, count: number): Promise<QueuedCopy[]> {
  return sql.query(
    claim(`
      SELECT due.ctid FROM (VALUES (false), (true)) AS lane (is_marketing), LATERAL (
        SELECT ctid FROM queued_copies
        WHERE claimed_by IS NULL AND is_marketing = lane.is_marketing AND due_at <= now()
        ORDER BY due_at LIMIT $2
        FOR UPDATE SKIP LOCKED
      ) due
      LIMIT $2`),
    [claimant, count],
  );
}

/** While the relay is down, these are the only copies that anything can be done about. */
export function claimExpired(sql: Sql, claimant: number, count: number): Promise<QueuedCopy[]> {
  return sql.query(
    claim(`
      SELECT ctid FROM queued_copies WHERE claimed_by IS NULL AND expires_at <= now()
      LIMIT $2 FOR UPDATE SKIP LOCKED`),
    [claimant, count],
  );
}

export interface Outlook {
  /** Milliseconds until an unclaimed copy is due; null if there is none. */
  due_in: number | null;
  has_claims: boolean;
}

export async function lookAhead(sql: Sql): Promise<Outlook> {
  const [outlook] = await sql.query<Outlook>(
    `SELECT extract(epoch FROM min(next.due_at) - now())::float * 1000 AS due_in,
       EXISTS (SELECT FROM queued_copies WHERE claimed_by IS NOT NULL) AS has_claims
     FROM (VALUES (false), (true)) AS lane (is_marketing), LATERAL (
       SELECT min(due_at) AS due_at FROM queued_copies
       WHERE claimed_by IS NULL AND is_marketing = lane.is_marketing
     ) next`,
  );
  return outlook as Outlook;
}
