import type { Sql } from '@mailtrail/database';
import { noteCauses, saveCauses, type CauseKey } from '../causes.sql';
import { addSuppressions, placed, type SuppressionDraft } from '../changes.sql';
import { keyOfRecord } from '../records.sql';
import { findScoping } from '../suppression-policy';
import type { Cause } from './causes-in';

/** Call in a transaction. Each cause makes its record once, so a repeat brings back none that was removed. */
export async function suppressOnce(sql: Sql, causes: Cause[]): Promise<void> {
  const textOf = ({ workspace_id, event_id }: CauseKey): string => workspace_id + event_id;
  const fresh = new Set((await noteCauses(sql, causes)).map(textOf));
  await suppressFor(
    sql,
    causes.filter((cause) => fresh.delete(textOf(cause))),
  );
}

/** Makes the records that some noted causes call for: by their workspaces' policies, unless `isScoped` says. */
export async function suppressFor(sql: Sql, causes: Cause[], isScoped?: boolean): Promise<void> {
  if (causes.length === 0) return;
  const scoping = await findScoping(
    sql,
    causes.map(({ draft }) => draft.workspace_id),
  );
  const calls = causes.map(({ workspace_id, event_id, version, draft }) => {
    const is_scoped = isScoped ?? scoping.has(draft.workspace_id);
    return {
      cause: { workspace_id, event_id, version, is_scoped },
      draft: inScope(draft, is_scoped),
    };
  });
  const { changes } = await addSuppressions(
    sql,
    calls.map(({ draft }) => draft),
  );
  const ids = new Map(changes.map(({ record }) => [keyOfRecord(record), record.id]));
  await saveCauses(
    sql,
    calls.map(({ cause, draft }) => ({
      ...cause,
      suppression_id: ids.get(keyOfRecord(placed(draft))) ?? null,
    })),
  );
}

/** Mail with no subaccount suppresses for the whole workspace. */
function inScope(draft: SuppressionDraft, isScoped: boolean): SuppressionDraft {
  return isScoped ? { ...draft, subaccount_id: draft.source_subaccount_id ?? undefined } : draft;
}
