import type { Database } from '@mailtrail/database';
import { WorkingState, type StepResult } from '@mailtrail/sources';
import { loadState, lockScope, saveState } from './correlation-state.sql';
import { lockDirectory } from './lock-directory.sql';
import { dropReports, keepReports } from './unlinked-reports';

/** Runs one step of reading in a transaction, and then saves the state and the unlinked mail. */
export function withReaderState<Found extends StepResult>(
  database: Database,
  { workspaceId, isAlone }: { workspaceId: string; isAlone: boolean },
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
      return loadState(sql, workspaceId, keys);
    });

    const found = await step(state);
    await saveState(sql, workspaceId, state.changes);
    await dropReports(sql, workspaceId, found.nowLinked ?? []);
    await keepReports(sql, workspaceId, found.unlinked ?? []);
    return found;
  });
}
