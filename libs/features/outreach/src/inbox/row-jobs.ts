import type { Sql } from '@mailtrail/database';
import { Lane, type ClaimHolder, type DueLane, type JobTable, type Want } from '@mailtrail/jobs';

const SURVEYED = 100;

/** The claiming half of a queue in which each row is a lane, so that no row can hold up another. */
export abstract class RowJobs<Row extends { id: string }, Result> {
  readonly table: JobTable<Row>;

  constructor(
    private readonly sql: Sql,
    table: string,
    lease: number,
  ) {
    this.table = { name: table, key: [['id', 'uuid', ({ id }) => id]], lease };
  }

  openLane(id: string): Lane<Row, Result> {
    return new Lane(id);
  }

  survey(except: string[]): Promise<DueLane[]> {
    return this.sql.query(
      `SELECT id, 1000 * date_part('epoch', due_at - now()) AS due_in FROM ${this.table.name}
       WHERE due_at IS NOT NULL AND claimed_by IS NULL AND id <> ALL ($1)
       ORDER BY due_at LIMIT ${SURVEYED}`,
      [except],
    );
  }

  claim({ key }: ClaimHolder<Row>, { lane }: Want<Lane<Row, Result>>): Promise<Row[]> {
    const { name } = this.table;
    return this.sql.query(
      `UPDATE ${name} SET claimed_by = $2, claimed_at = now()
       WHERE id = (
         SELECT id FROM ${name} WHERE id = $1 AND claimed_by IS NULL AND due_at <= now()
         FOR UPDATE SKIP LOCKED
       )
       RETURNING *`,
      [lane.id, key],
    );
  }
}
