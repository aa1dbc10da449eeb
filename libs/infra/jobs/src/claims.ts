import type { Sql } from '@mailtrail/database';
import type { Claimant } from './claimant';
import { ClaimStatements, type ClaimsFound } from './claims.sql';
import type { ClaimHolder, JobTable } from './job-queue';

/**
 * The jobs of one queue that this process has in hand. A row that bears its key and is not among
 * them is a stray: it was given back, or the answer to its claim was lost. Strays are released.
 */
export class Claims<Job> implements ClaimHolder<Job> {
  private readonly statements: ClaimStatements<Job>;
  private readonly held = new Set<Job>();
  private hasJoined = false;
  private mayHaveStrays = false;

  constructor(
    sql: Sql,
    private readonly claimant: Claimant,
    table: JobTable<Job>,
  ) {
    this.statements = new ClaimStatements(sql, table);
  }

  get key(): number {
    return this.claimant.key;
  }

  async open(): Promise<void> {
    if (!this.hasJoined) await this.claimant.join(this);
    this.hasJoined = true;
  }

  close(): Promise<void> {
    this.hasJoined = false;
    return this.claimant.leave(this);
  }

  /** Runs a statement that claims jobs, for one lane or several. If it throws, it may have committed. */
  async take(claim: () => Promise<Job[][]>): Promise<Job[][]> {
    try {
      const claimed = await claim();
      for (const job of claimed.flat()) this.held.add(job);
      return claimed;
    } catch (error) {
      this.mayHaveStrays = true;
      throw error;
    }
  }

  /** For jobs that will not be attempted. The next `settle` releases them. */
  giveBack(jobs: Job[]): void {
    this.forget(jobs);
    if (jobs.length > 0) this.mayHaveStrays = true;
  }

  /** For jobs whose claims have ended in the database. */
  forget(jobs: Job[]): void {
    for (const job of jobs) this.held.delete(job);
  }

  /** Releases the strays, if there may be any, and answers true if there were. No `take` may be running. */
  async settle(): Promise<boolean> {
    if (!this.mayHaveStrays) return false;
    const hasReleased = await this.statements.releaseOthers(this.key, [...this.held]);
    this.mayHaveStrays = false;
    return hasReleased;
  }

  putOff(job: Job): Promise<void> {
    return this.statements.putOff(this.key, job);
  }

  /** Keeps the claims on jobs that await their record, and frees all that nobody is working on. */
  async review(unrecorded: Job[]): Promise<ClaimsFound> {
    if (unrecorded.length > 0) await this.statements.renew(this.key, unrecorded);
    // A claim that lost its connection can commit even after the `settle` that followed it.
    this.mayHaveStrays = true;
    const hasReleased = await this.settle();
    if (this.held.size === 0) await this.close();
    const { has_freed, has_claims } = await this.statements.freeAbandoned(this.key);
    return { has_freed: has_freed || hasReleased, has_claims: has_claims || this.hasJoined };
  }
}
