import type { Sql } from '@mailtrail/database';
import type { EventDetail } from '@mailtrail/events';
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

const claim = (picked: string): string => `
  UPDATE queued_copies SET claimed_by = $1, claimed_at = now()
  WHERE ctid = ANY (ARRAY(${picked}))
  RETURNING send_id, position, deferrals, last_deferral, expires_at <= now() AS is_expired`;

export function claimDue(
  sql: Sql,
  claimant: number,
  category: string,
  count: number,
): Promise<QueuedCopy[]> {
  return sql.query(
    claim(`
      SELECT ctid FROM queued_copies
      WHERE claimed_by IS NULL AND is_marketing = $3 AND due_at <= now()
      ORDER BY due_at LIMIT $2
      FOR UPDATE SKIP LOCKED`),
    [claimant, count, category === 'marketing'],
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

/** The categories that have an unclaimed copy, and in how many milliseconds their first is due. */
export function surveyCopies(sql: Sql): Promise<DueLane[]> {
  return sql.query(
    `SELECT id, 1000 * date_part('epoch', due_at - now()) AS due_in
     FROM (VALUES ('transactional', false), ('marketing', true)) AS lane (id, is_marketing), LATERAL (
       SELECT due_at FROM queued_copies
       WHERE claimed_by IS NULL AND is_marketing = lane.is_marketing
       ORDER BY due_at LIMIT 1
     ) next`,
  );
}
