import { randomInt } from 'node:crypto';
import type { Database } from './database';
import { LOCKS, SessionLock } from './session-lock';

/** Thousands can share a due time. The microsecond puts a released one back at the head of them. */
export const UNCLAIMED = `claimed_by = NULL, claimed_at = NULL, due_at = due_at - interval '1 microsecond'`;

/**
 * This process's name on the queue rows that it works on. The name is the key of an advisory lock
 * that goes with the process, so the claims of a dead one are free at once. A frozen one's run out
 * with a lease.
 */
export class Claimant {
  key = 0;
  private lock?: SessionLock;

  constructor(private readonly database: Database) {}

  async open(): Promise<void> {
    while (!this.lock) {
      this.key = randomInt(1, 2 ** 31);
      this.lock = await SessionLock.acquire(this.database, LOCKS.dispatcher, this.key);
    }
  }

  async close(): Promise<void> {
    const { lock } = this;
    this.lock = undefined;
    await lock?.release();
  }

  /** `table` has the columns `due_at`, `claimed_by` and `claimed_at`. */
  async freeAbandoned(table: string, lease: number): Promise<void> {
    await this.database.query(
      `UPDATE ${table} SET ${UNCLAIMED}
       WHERE ctid = ANY(ARRAY(
         SELECT ctid FROM ${table}
         WHERE claimed_by IS NOT NULL AND (
           claimed_at < now() - $3 * interval '1 ms'
           OR claimed_by <> $1 AND claimed_by::oid NOT IN (
             SELECT objid FROM pg_locks WHERE locktype = 'advisory' AND classid = $2
           )
         )
         ORDER BY claimed_by
         FOR UPDATE SKIP LOCKED
       ))`,
      [this.key, LOCKS.dispatcher, lease],
    );
  }
}
