/** Stores what came of a job. It is called until the database takes it. */
export type Finish = () => Promise<unknown>;

/** The talk with another server. A database outage starts it over, so it must not follow a send. */
export type Job = () => Promise<Finish>;

/** One kind of work that is claimed row by row, and done outside any transaction. */
export interface Trade {
  /** It has the columns `due_at`, `claimed_by` and `claimed_at`. */
  readonly table: string;
  /** A claim that is older than this belongs to a frozen process. */
  readonly lease: number;
  /** How many jobs one process runs at once. */
  readonly slots: number;
  /** A query for the time at which the next job is due. */
  readonly nextDue: string;
  claim(claimant: number): Promise<Job | undefined>;
}

/** A statement that claims, for `$1`, the row of a table that has been due longest. */
export function claimOldest(table: string): string {
  return `UPDATE ${table} SET claimed_by = $1, claimed_at = now()
    WHERE id = (
      SELECT id FROM ${table} WHERE claimed_by IS NULL AND due_at <= now()
      ORDER BY due_at LIMIT 1 FOR UPDATE SKIP LOCKED
    )
    RETURNING *`;
}
