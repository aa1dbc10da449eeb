import { inTransaction, readInBatches, retryConflicts, type Database } from '@mailtrail/database';
import { uuidOf } from '@mailtrail/events';
import type { Rebuilt } from '../../history-store';
import { MESSAGES_AT_ONCE } from './read-timelines.sql';
import { recount } from './recount';
import { repairTimelines } from './repair-timelines';

/** Repairs the timelines a batch at a time, and then the rollups at once. */
export async function rebuild(
  database: Database,
  workspaceId: string,
  onProgress: (share: number) => void,
): Promise<Rebuilt> {
  const workspace = uuidOf(workspaceId);
  const session = database.session();
  try {
    const [{ count }] = (await session.query(
      'SELECT count(*)::float8 FROM messages WHERE workspace_id = $1',
      [workspace],
    )) as [{ count: number }];
    let done = 0;
    // Each message is read twice: to be folded, and to be counted.
    const advance = (messages: number): void => onProgress((done += messages) / (2 * count));

    const corrected = { messages: 0, recipients: 0, events: 0 };
    const batches = readInBatches<{ id: string }>(
      session,
      MESSAGES_AT_ONCE,
      'SELECT id FROM messages WHERE workspace_id = $1 ORDER BY id DESC',
      [workspace],
    );
    for await (const rows of batches) {
      const ids = rows.map(({ id }) => id);
      const written = await retryConflicts(() =>
        inTransaction(session, (sql) => repairTimelines(sql, workspace, ids)),
      );
      corrected.messages += written.messages;
      corrected.recipients += written.recipients;
      corrected.events += written.events;
      advance(ids.length);
    }

    const checked = done;
    const { rollups, settledDays } = await recount(session, workspace, advance);
    return { checked, corrected: { ...corrected, rollups }, settledDays };
  } finally {
    await session.release();
  }
}
