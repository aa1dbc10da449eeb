import { Injectable } from '@nestjs/common';
import { Database, type Sql } from '@mailtrail/database';
import { uuidOf } from '@mailtrail/events';
import { emptyTally, MAX_SAMPLES, type LineTally } from '@mailtrail/sources';

/** What became of all the lines that a workspace has sent. A line sent twice counts twice. */
@Injectable()
export class LineCounts {
  constructor(private readonly database: Database) {}

  async of(workspaceId: string): Promise<LineTally> {
    const [tally] = await this.database.query<LineTally>(
      `SELECT used::float8, ignored::float8, not_understood::float8, refused::float8, samples
       FROM line_counts WHERE workspace_id = $1`,
      [uuidOf(workspaceId)],
    );
    return tally ?? emptyTally();
  }
}

export async function countLines(sql: Sql, workspaceId: string, tally: LineTally): Promise<void> {
  await sql.query(
    `INSERT INTO line_counts AS total VALUES ($1, $2, $3, $4, $5, $6)
     ON CONFLICT (workspace_id) DO UPDATE SET
       used = total.used + excluded.used,
       ignored = total.ignored + excluded.ignored,
       not_understood = total.not_understood + excluded.not_understood,
       refused = total.refused + excluded.refused,
       samples = (excluded.samples || total.samples)[:${MAX_SAMPLES}]`,
    [
      uuidOf(workspaceId),
      tally.used,
      tally.ignored,
      tally.not_understood,
      tally.refused,
      tally.samples,
    ],
  );
}
