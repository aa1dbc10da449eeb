// The statements that are the same for every queue's table.
import { LOCKS, type Sql } from '@mailtrail/database';
import { NOBODY } from './claimant';
import type { JobTable } from './job-queue';

const UNCLAIMED = 'claimed_by = NULL, claimed_at = NULL';
/** Thousands can share a due time. The microsecond puts a released one back at the head of them. */
const RELEASED = `${UNCLAIMED}, due_at = due_at - interval '1 microsecond'`;

/** A process that has claims. */
export interface ClaimOwner {
  key: number;
  has_lock: boolean;
  /** Whether one of its leases is over. */
  is_overdue: boolean;
  /** Milliseconds since its newest claim. */
  idle_for: number;
}

export class ClaimStatements<Job> {
  constructor(
    private readonly sql: Sql,
    private readonly table: JobTable<Job>,
  ) {}

  owners(): Promise<ClaimOwner[]> {
    const { name, lease } = this.table;
    return this.sql.query(
      `SELECT claimed_by AS key,
         claimed_by::oid IN (
           SELECT objid FROM pg_locks WHERE locktype = 'advisory' AND classid = $1
         ) AS has_lock,
         min(claimed_at) < now() - $2 * interval '1 ms' AS is_overdue,
         1000 * date_part('epoch', now() - max(claimed_at)) AS idle_for
       FROM ${name} WHERE claimed_by IS NOT NULL GROUP BY claimed_by`,
      [LOCKS.claimant, lease],
    );
  }

  /** Frees those of a claimant's claims that are at least `age` old. Answers true if there were any. */
  async free(claimant: number, age: number): Promise<boolean> {
    const { name } = this.table;
    const freed = await this.sql.query(
      `UPDATE ${name} SET ${RELEASED}
       WHERE ctid = ANY (ARRAY(
         SELECT ctid FROM ${name}
         WHERE claimed_by = $1 AND claimed_at <= now() - $2 * interval '1 ms'
         FOR UPDATE SKIP LOCKED
       ))
       RETURNING 1`,
      [claimant, age],
    );
    return freed.length > 0;
  }

  async disown(claimant: number): Promise<void> {
    const { name } = this.table;
    await this.sql.query(
      `UPDATE ${name} SET claimed_by = ${NOBODY}
       WHERE ctid = ANY (ARRAY(SELECT ctid FROM ${name} WHERE claimed_by = $1 FOR UPDATE SKIP LOCKED))`,
      [claimant],
    );
  }

  /** Starts a job's lease afresh. Answers false if the claim has been lost. */
  async confirm(claimant: number, job: Job): Promise<boolean> {
    const confirmed = await this.sql.query(
      `UPDATE ${this.table.name} SET claimed_at = now()
       WHERE claimed_by = $1 AND ${this.isGiven(2)} RETURNING 1`,
      [claimant, ...this.keysOf([job])],
    );
    return confirmed.length > 0;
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

  /** Starts afresh those of the leases that are older than `age`. */
  async renew(claimant: number, jobs: Job[], age: number): Promise<void> {
    const { name } = this.table;
    await this.sql.query(
      `UPDATE ${name} SET claimed_at = now()
       WHERE ctid = ANY (ARRAY(
         SELECT ctid FROM ${name}
         WHERE claimed_by = $1 AND claimed_at < now() - $2 * interval '1 ms' AND ${this.isGiven(3)}
         FOR UPDATE SKIP LOCKED
       ))`,
      [claimant, age, ...this.keysOf(jobs)],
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
