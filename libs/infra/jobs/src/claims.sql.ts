// The statements that are the same for every queue's table.
import { LOCKS, type Sql } from '@mailtrail/database';
import type { JobTable } from './job-queue';

const UNCLAIMED = 'claimed_by = NULL, claimed_at = NULL';
/** Thousands can share a due time. The microsecond puts a released one back at the head of them. */
const RELEASED = `${UNCLAIMED}, due_at = due_at - interval '1 microsecond'`;

export interface ClaimsFound {
  has_freed: boolean;
  /** Of any process, counting those that were just freed. */
  has_claims: boolean;
}

export class ClaimStatements<Job> {
  constructor(
    private readonly sql: Sql,
    private readonly table: JobTable<Job>,
  ) {}

  /** Frees the claims of other processes that have died, or have let their lease run out. */
  async freeAbandoned(claimant: number): Promise<ClaimsFound> {
    const { name, lease } = this.table;
    const [found] = (await this.sql.query(
      `WITH freed AS (
         UPDATE ${name} SET ${RELEASED}
         WHERE ctid = ANY (ARRAY(
           SELECT ctid FROM ${name}
           WHERE claimed_by <> $1 AND (
             claimed_at < now() - $3 * interval '1 ms'
             OR claimed_by::oid NOT IN (
               SELECT objid FROM pg_locks WHERE locktype = 'advisory' AND classid = $2
             )
           )
           ORDER BY claimed_by
           FOR UPDATE SKIP LOCKED
         ))
         RETURNING 1
       )
       SELECT EXISTS (SELECT FROM freed) AS has_freed,
         (SELECT min(claimed_by) FROM ${name} WHERE claimed_by IS NOT NULL) IS NOT NULL AS has_claims`,
      [claimant, LOCKS.claimant, lease],
    )) as [ClaimsFound];
    return found;
  }

  /** Releases a claimant's claims but those on `kept`. Answers true if there were any. */
  async releaseOthers(claimant: number, kept: Job[]): Promise<boolean> {
    const { name } = this.table;
    const released = await this.sql.query(
      `UPDATE ${name} SET ${RELEASED}
       WHERE ctid = ANY (ARRAY(
         SELECT ctid FROM ${name} WHERE claimed_by = $1 AND NOT ${this.isGiven(2)}
         FOR UPDATE SKIP LOCKED
       ))
       RETURNING 1`,
      [claimant, ...this.keysOf(kept)],
    );
    return released.length > 0;
  }

  /** Starts afresh those of the leases that are half over. */
  async renew(claimant: number, jobs: Job[]): Promise<void> {
    const { name, lease } = this.table;
    await this.sql.query(
      `UPDATE ${name} SET claimed_at = now()
       WHERE ctid = ANY (ARRAY(
         SELECT ctid FROM ${name}
         WHERE claimed_by = $1 AND claimed_at < now() - $2 * interval '1 ms' AND ${this.isGiven(3)}
         FOR UPDATE SKIP LOCKED
       ))`,
      [claimant, lease / 2, ...this.keysOf(jobs)],
    );
  }

  /** Ends the claim on a job, which comes due again after the length of a lease. */
  async putOff(claimant: number, job: Job): Promise<void> {
    const { name, lease } = this.table;
    await this.sql.query(
      `UPDATE ${name} SET ${UNCLAIMED}, due_at = now() + $2 * interval '1 ms'
       WHERE claimed_by = $1 AND ${this.isGiven(3)}`,
      [claimant, lease, ...this.keysOf([job])],
    );
  }

  /** Holds for the rows of `keysOf`, when its lists are the parameters from `first` on. */
  private isGiven(first: number): string {
    const columns = this.table.key.map(([column]) => column);
    const lists = this.table.key.map(([, type], index) => `$${first + index}::${type}[]`);
    return `(${columns.join()}) IN (SELECT * FROM unnest(${lists.join()}))`;
  }

  private keysOf(jobs: Job[]): (string | number)[][] {
    return this.table.key.map(([, , valueOf]) => jobs.map(valueOf));
  }
}
