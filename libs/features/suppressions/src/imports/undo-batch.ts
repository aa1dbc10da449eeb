import { Conditions, databaseTime, type Sql } from '@mailtrail/database';
import { removeSuppressions, setTerms } from '../changes.sql';
import { disownRecords, lockEvidence } from '../evidence/evidence.sql';
import { effectOf } from '../rules/widen';
import { withoutImport } from '../rules/without-import';
import { selectRecords } from '../records.sql';
import { dropSteps, nextRecordsOf, stepsOf } from './steps.sql';
import type { ImportRow } from './suppression-import';

const UNDO_BATCH = 5000;

/** Undoes an import's next steps, and gives it as it then is. Call in a transaction that has locked it. */
export async function undoBatch(sql: Sql, { workspace_id, id }: ImportRow): Promise<ImportRow> {
  const ids = await nextRecordsOf(sql, id, UNDO_BATCH);
  const among = (recordIds: string[]): Conditions =>
    new Conditions().and('workspace_id = $? AND id = ANY ($?)', workspace_id, recordIds);

  // In the order in which the suppression service takes its locks.
  const bounces = await selectRecords(sql, among(ids).and(`reason = 'hard_bounce'`));
  await lockEvidence(sql, bounces);
  const records = await selectRecords(sql, among(ids), { isLocking: true });

  // Only under the locks is it certain which records have been confirmed, and so have no steps.
  const steps = await stepsOf(sql, ids);
  const now = Date.parse(await databaseTime(sql));
  const undone = records.flatMap((record) => {
    const own = steps.get(record.id) ?? [];
    const isOwn = own.some(({ import_id }) => import_id === id);
    return isOwn ? { record, ...withoutImport(own, id, now) } : [];
  });
  const removed = undone.flatMap(({ record, terms }) => (terms ? [] : record));
  const restored = undone.flatMap(({ record, terms }) =>
    terms && effectOf(terms, record.terms) !== 'unchanged' ? { ...record, terms } : [],
  );

  await removeSuppressions(sql, among(removed.map((record) => record.id)));
  await disownRecords(
    sql,
    removed.filter(({ reason }) => reason === 'hard_bounce'),
  );
  await setTerms(sql, restored);
  await dropSteps(
    sql,
    id,
    ids,
    undone.flatMap((each) => each.steps),
  );

  const [after] = (await sql.query(
    `UPDATE suppression_imports SET removed = removed + $3, restored = restored + $4, status = $5
     WHERE (workspace_id, id) = ($1, $2) RETURNING *`,
    [
      workspace_id,
      id,
      removed.length,
      restored.length,
      ids.length < UNDO_BATCH ? 'undone' : 'undoing',
    ],
  )) as [ImportRow];
  return after;
}
