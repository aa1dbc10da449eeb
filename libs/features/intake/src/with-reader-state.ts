import type { Database } from '@mailtrail/database';
import { WorkingState, type StepResult } from '@mailtrail/sources';
import { loadState, lockScope, saveState } from './correlation-state.sql';
import { lockDirectory } from './lock-directory.sql';
import type { Rehearsal } from './rehearsal';
import { dropReports, keepReports } from './unlinked-reports';

interface StepOptions {
  workspaceId: string;
  isAlone: boolean;
  /** With one, all that the step writes is undone, and the state goes there instead. */
  rehearsal?: Rehearsal;
}

/** Runs one step of reading in a transaction, and then saves the state and the unlinked mail. */
export function withReaderState<Found extends StepResult>(
  database: Database,
  { workspaceId, isAlone, rehearsal }: StepOptions,
  step: (state: WorkingState) => Promise<Found>,
): Promise<Found> {
  return database.transaction(async (sql) => {
    await lockDirectory(sql, workspaceId, isAlone);
    const locked = new Set<string>();
    const state = new WorkingState(async (keys, host) => {
      if (host !== undefined && !locked.has(host)) {
        locked.add(host);
        await lockScope(sql, workspaceId, host);
      }
      const stored = await loadState(sql, workspaceId, keys);
      return rehearsal?.over(stored, workspaceId, keys) ?? stored;
    });

    const found = await step(state);
    if (rehearsal) await sql.query('SAVEPOINT rehearsal');
    await saveState(sql, workspaceId, state.changes);
    await dropReports(sql, workspaceId, found.nowLinked ?? []);
    await keepReports(sql, workspaceId, found.unlinked ?? []);
    if (rehearsal) await sql.query('ROLLBACK TO rehearsal');
    rehearsal?.note(workspaceId, state.changes);
    return found;
  });
}
