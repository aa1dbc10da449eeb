// A record can be undone for as long as it has steps. Whoever reads or changes a record's steps holds
// the record's lock, so an undo and a confirmation never miss each other.
import { columns, type Sql } from '@mailtrail/database';
import type { Terms } from '../rules/widen';
import type { Step } from '../rules/without-import';

/** Its ids are UUIDs. */
export interface RecordStep extends Step {
  workspace_id: string;
  suppression_id: string;
}

export interface StoredStep extends RecordStep {
  position: string;
}

export async function addSteps(sql: Sql, steps: RecordStep[]): Promise<void> {
  if (steps.length === 0) return;
  await sql.query(
    `INSERT INTO suppression_import_steps
       (workspace_id, suppression_id, import_id, applies_to, expires_at, before)
     SELECT * FROM unnest($1::uuid[], $2::uuid[], $3::uuid[], $4::text[], $5::timestamptz[], $6::jsonb[])`,
    columns(
      steps,
      (step) => step.workspace_id,
      (step) => step.suppression_id,
      (step) => step.import_id,
      (step) => step.applies_to,
      (step) => step.expires_at,
      (step) => step.before && JSON.stringify(step.before),
    ),
  );
}

/** By record, the earliest first. */
export async function stepsOf(sql: Sql, recordIds: string[]): Promise<Map<string, StoredStep[]>> {
  const byRecord = new Map<string, StoredStep[]>();
  if (recordIds.length === 0) return byRecord;
  const steps = await sql.query<StoredStep>(
    'SELECT * FROM suppression_import_steps WHERE suppression_id = ANY ($1) ORDER BY position',
    [recordIds],
  );
  for (const step of steps) {
    const own = byRecord.get(step.suppression_id);
    if (own) own.push(step);
    else byRecord.set(step.suppression_id, [step]);
  }
  return byRecord;
}

/** Something other than an import calls for these records, so no undo touches them any more. */
export async function confirmRecords(sql: Sql, recordIds: string[]): Promise<void> {
  if (recordIds.length === 0) return;
  await sql.query('DELETE FROM suppression_import_steps WHERE suppression_id = ANY ($1)', [
    recordIds,
  ]);
}

/** Of a step by which an import took over a record that events had made. */
export const IS_TAKEOVER = `(before ->> 'is_liftable')::boolean`;

/** What those of the records were that an undo would hand back to the evidence, by their ids. */
export async function findTakenOver(sql: Sql, recordIds: string[]): Promise<Map<string, Terms>> {
  if (recordIds.length === 0) return new Map();
  const steps = await sql.query<{ suppression_id: string; before: Terms }>(
    `SELECT suppression_id, before FROM suppression_import_steps
     WHERE suppression_id = ANY ($1) AND ${IS_TAKEOVER}`,
    [recordIds],
  );
  return new Map(steps.map(({ suppression_id, before }) => [suppression_id, before]));
}

/** But for their imports these records would now be lifted, so an undo has nothing to restore. */
export async function liftBeneathImports(sql: Sql, recordIds: string[]): Promise<void> {
  if (recordIds.length === 0) return;
  await sql.query(
    `UPDATE suppression_import_steps SET before = NULL
     WHERE suppression_id = ANY ($1) AND ${IS_TAKEOVER}`,
    [recordIds],
  );
}

/** The ids of the records of an import's next steps. One may come twice. */
export async function nextRecordsOf(sql: Sql, importId: string, limit: number): Promise<string[]> {
  const steps = await sql.query<StoredStep>(
    `SELECT suppression_id FROM suppression_import_steps WHERE import_id = $1
     ORDER BY position LIMIT ${limit}`,
    [importId],
  );
  return steps.map(({ suppression_id }) => suppression_id);
}

/** Takes an import out of some records' steps. `left` are the others, as they now are. */
export async function dropSteps(
  sql: Sql,
  importId: string,
  recordIds: string[],
  left: StoredStep[],
): Promise<void> {
  await sql.query(
    // The test of the import is kept from its index, which would be read whole for each batch.
    `DELETE FROM suppression_import_steps
     WHERE suppression_id = ANY ($2) AND import_id::text = $1`,
    [importId, recordIds],
  );
  if (left.length === 0) return;
  await sql.query(
    `UPDATE suppression_import_steps old SET before = given.before
     FROM json_populate_recordset(NULL::suppression_import_steps, $1) given
     WHERE (old.suppression_id, old.position) = (given.suppression_id, given.position)`,
    [JSON.stringify(left)],
  );
}

/**
 * Makes an import's next steps final, and with them the earlier steps of the same records, whose undo
 * would not know of it. Answers true if there may be more.
 */
export async function forgetSteps(sql: Sql, importId: string, limit: number): Promise<boolean> {
  const forgotten = await sql.query(
    `DELETE FROM suppression_import_steps old
     USING (
       SELECT suppression_id, position FROM suppression_import_steps WHERE import_id = $1
       ORDER BY position LIMIT ${limit}
     ) own
     WHERE old.suppression_id = own.suppression_id AND old.position <= own.position RETURNING 1`,
    [importId],
  );
  return forgotten.length > 0;
}
