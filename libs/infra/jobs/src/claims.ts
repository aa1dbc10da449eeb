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
  private readonly held = new Map<string, Job>();
  /** The held jobs whose rows were claimed a second time. */
  private readonly claimedAgain = new Set<string>();
  /** The jobs that have ended since the `take` that is running began. */
  private justEnded?: Set<string>;
  private hasJoined = false;
  private mayHaveStrays = false;

  constructor(
    sql: Sql,
    private readonly claimant: Claimant,
    private readonly table: JobTable<Job>,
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
    this.justEnded = new Set();
    try {
      return (await claim()).map((jobs) => jobs.filter((job) => this.hold(job)));
    } catch (error) {
      this.mayHaveStrays = true;
      throw error;
    } finally {
      this.justEnded = undefined;
    }
  }

  /**
   * A row can come due while its job is still in hand, as when a record commits and loses its answer.
   * Repeating that record would end the new claim in mid-attempt, so the new one is left as a stray.
   */
  private hold(job: Job): boolean {
    const name = this.nameOf(job);
    if (this.held.has(name)) this.claimedAgain.add(name);
    else if (this.justEnded?.has(name)) this.mayHaveStrays = true;
    else this.held.set(name, job);
    return this.held.get(name) === job;
  }

  private nameOf(job: Job): string {
    return this.table.key.map(([, , valueOf]) => valueOf(job)).join();
  }

  /** For jobs that will not be attempted. The next `settle` releases them. */
  giveBack(jobs: Job[]): void {
    this.forget(jobs);
    if (jobs.length > 0) this.mayHaveStrays = true;
  }

  /** For jobs whose claims have ended in the database. */
  forget(jobs: Job[]): void {
    for (const job of jobs) {
      const name = this.nameOf(job);
      if (this.held.get(name) !== job) continue;
      this.held.delete(name);
      this.justEnded?.add(name);
      if (this.claimedAgain.delete(name)) this.mayHaveStrays = true;
    }
  }

  /** Releases the strays, if there may be any, and answers true if there were. No `take` may be running. */
  async settle(): Promise<boolean> {
    if (!this.mayHaveStrays) return false;
    const hasReleased = await this.statements.releaseOthers(this.key, [...this.held.values()]);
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
