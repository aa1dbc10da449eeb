import type { Sql } from '@mailtrail/database';
import { ConflictError, uuidOf } from '@mailtrail/events';
import { askedBy, strongestOf, writeSuppressions } from '../changes.sql';
import type { Entry } from '../entry';
import { findRecords, keyOfRecord } from '../records.sql';
import { effectOf, hasExpired, widen, type Effect, type Reach } from '../rules/widen';
import { addSteps, confirmRecords, stepsOf } from './steps.sql';

/** What becomes of one record of a batch. */
export interface Outcome extends Reach, Pick<Entry, 'email' | 'reason'> {
  subaccount_id: string | null;
  effect: Effect;
}

export interface RunningImport {
  workspaceId: string;
  id: string;
}

/** Call in a transaction. Gives an outcome for each record that the entries name. */
export async function storeBatch(
  sql: Sql,
  { workspaceId, id }: RunningImport,
  entries: Entry[],
): Promise<Outcome[]> {
  const key = [uuidOf(workspaceId), uuidOf(id)] as const;
  const [workspace_id, import_id] = key;
  const [own] = await sql.query<{ status: string }>(
    'SELECT status FROM suppression_imports WHERE (workspace_id, id) = ($1, $2) FOR UPDATE',
    [...key],
  );
  if (own?.status === 'undoing' || own?.status === 'undone') {
    throw new ConflictError(
      'This import was undone while it ran, and has stopped.',
      'import_undone',
    );
  }

  const { changes } = await writeSuppressions(
    sql,
    entries.map((entry) => ({ ...entry, workspace_id: workspaceId })),
  );
  const oldIds = changes.flatMap(({ record, before }) => (before ? record.id : []));
  const earlier = await stepsOf(sql, oldIds);
  if (own?.status === 'imported') {
    // A step that changes nothing still keeps the record if an earlier import of it is undone.
    const steps = changes
      .filter(({ record, effect }) => effect !== 'unchanged' || earlier.has(record.id))
      .map(({ record, asked, before }) => {
        return { ...asked, workspace_id, import_id, suppression_id: record.id, before };
      });
    await addSteps(sql, steps);
  } else {
    // So many imports have begun since that this one can no longer be undone.
    await confirmRecords(sql, oldIds);
  }

  const outcomes = changes.map(({ record, effect }): Outcome => {
    const { email, reason } = record;
    const subaccount_id = record.subaccount_id || null;
    const { applies_to, expires_at } = record.terms;
    const isCounted = earlier
      .get(record.id)
      ?.some(
        (step) =>
          step.import_id === import_id &&
          effectOf(step.before, widen(step.before, step)) !== 'unchanged',
      );
    return {
      email,
      reason,
      subaccount_id,
      applies_to,
      expires_at,
      effect: isCounted ? 'unchanged' : effect,
    };
  });
  await sql.query(
    `UPDATE suppression_imports SET created = created + $3, widened = widened + $4
     WHERE (workspace_id, id) = ($1, $2)`,
    [...key, countOf(outcomes, 'created'), countOf(outcomes, 'widened')],
  );
  return outcomes;
}

/** What `storeBatch` would give, with nothing written. */
export async function foreseeBatch(
  sql: Sql,
  workspaceId: string,
  entries: Entry[],
): Promise<Outcome[]> {
  const drafts = strongestOf(entries.map((entry) => ({ ...entry, workspace_id: workspaceId })));
  const records = await findRecords(sql, drafts);
  return drafts.map((draft) => {
    const found = records.get(keyOfRecord(draft))?.terms;
    const before = found && !hasExpired(found, Date.now()) ? found : null;
    const after = widen(before, askedBy(draft));
    const { email, reason } = draft;
    const subaccount_id = draft.subaccount_id || null;
    const { applies_to, expires_at } = after;
    return {
      email,
      reason,
      subaccount_id,
      applies_to,
      expires_at,
      effect: effectOf(before, after),
    };
  });
}

export function countOf(outcomes: Outcome[], wanted: Effect): number {
  return outcomes.filter(({ effect }) => effect === wanted).length;
}
