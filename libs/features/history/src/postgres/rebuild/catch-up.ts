import { LOCKS, retryConflicts, SessionLock, type Database } from '@mailtrail/database';
import { findBehind, findRecountDue, noteRecountDue, noteRecounted } from './catch-up.sql';
import { MESSAGES_AT_ONCE } from './read-timelines.sql';
import { recount } from './recount';
import { repairTimelines } from './repair-timelines';

/**
 * One step of a rebuild of just what an earlier version wrote: some timelines, or once none is left,
 * one workspace's counts. It answers whether there was anything to do.
 */
export async function catchUp(database: Database, signal?: AbortSignal): Promise<boolean> {
  if (!(await findBehind(database, 1)) && !(await findRecountDue(database))) return false;
  const lock = await SessionLock.acquire(database, LOCKS.catchUp);
  if (!lock) return false;
  try {
    const behind = await findBehind(database, MESSAGES_AT_ONCE);
    if (behind) await repair(database, behind.workspace, behind.ids);
    else await recountNext(database, signal);
    return true;
  } finally {
    await lock.release();
  }
}

function repair(database: Database, workspace: string, ids: string[]): Promise<void> {
  return retryConflicts(() =>
    database.transaction(async (sql) => {
      await repairTimelines(sql, workspace, ids);
      await noteRecountDue(sql, workspace);
    }),
  );
}

async function recountNext(database: Database, signal?: AbortSignal): Promise<void> {
  const workspace = await findRecountDue(database);
  if (!workspace) return;
  const session = database.session();
  try {
    await recount(session, workspace, () => signal?.throwIfAborted());
    await noteRecounted(session, workspace);
  } finally {
    await session.release();
  }
}
