import { deleteBatch, type Sql } from '@mailtrail/database';

const BATCH = 5000;

/**
 * Deletes sends that were due longer ago than events are kept, which is no later than their
 * timelines go. Answers true if there may be more.
 */
export function expireSends(sql: Sql, retention: number): Promise<boolean> {
  // An id starts with the time at which its send is due.
  const cutoff = Math.max(0, Math.floor(Date.now() - retention));
  return deleteBatch(sql, {
    table: 'sends',
    where:
      'id < $1 AND NOT EXISTS (SELECT FROM queued_sends WHERE queued_sends.id = old.id) ORDER BY id',
    parameters: [cutoff.toString(16).padStart(12, '0').padEnd(32, '0')],
    limit: BATCH,
  });
}
