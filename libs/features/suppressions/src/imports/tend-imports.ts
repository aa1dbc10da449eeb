// The work on imports that no request waits for. Each function answers true if there may be more.
import { retryConflicts, type Database } from '@mailtrail/database';
import { forgetSteps } from './steps.sql';
import { UNDO_DAYS, UNDO_IMPORTS, type ImportRow } from './suppression-import';
import { undoBatch } from './undo-batch';

const FORGET_BATCH = 20_000;

/** The undo that has done least goes first, so that a large one holds up no other. */
export function continueUndoing(database: Database): Promise<boolean> {
  return retryConflicts(() =>
    database.transaction(async (sql) => {
      const [next] = await sql.query<ImportRow>(
        `SELECT * FROM suppression_imports WHERE status = 'undoing'
         ORDER BY removed + restored LIMIT 1 FOR UPDATE SKIP LOCKED`,
      );
      if (next) await undoBatch(sql, next);
      return next !== undefined;
    }),
  );
}

/** An import lapses before its first step is deleted, so none is ever undone in part. */
export async function forgetOldImports(database: Database): Promise<boolean> {
  await database.query(
    `UPDATE suppression_imports SET status = 'lapsed'
     WHERE status IN ('imported', 'undone') AND (workspace_id, id) IN (
       SELECT workspace_id, id FROM (
         SELECT *, row_number() OVER (PARTITION BY workspace_id ORDER BY id DESC) AS place
         FROM suppression_imports
       ) ranked
       WHERE place > ${UNDO_IMPORTS} OR created_at < now() - interval '${UNDO_DAYS} days'
     )`,
  );
  return retryConflicts(() =>
    database.transaction(async (sql) => {
      const [old] = await sql.query<ImportRow>(
        `SELECT * FROM suppression_imports WHERE status = 'lapsed'
         ORDER BY id LIMIT 1 FOR UPDATE SKIP LOCKED`,
      );
      if (old && !(await forgetSteps(sql, old.id, FORGET_BATCH))) {
        await sql.query('DELETE FROM suppression_imports WHERE (workspace_id, id) = ($1, $2)', [
          old.workspace_id,
          old.id,
        ]);
      }
      return old !== undefined;
    }),
  );
}
