import {
  inTransaction,
  LOCKS,
  readInBatches,
  retryConflicts,
  type Session,
  type Sql,
} from '@mailtrail/database';
import { holdPeriods, listPeriods, Periods } from '../periods/periods.sql';
import { STATISTICS, TIMELINES } from '../periods/series';
import type { StoredMessage } from '../project/tables';
import { Tally } from '../rollups/tally';
import { MESSAGES_AT_ONCE, readTimelines } from './read-timelines.sql';
import { addToRecount, correctDrift, findDrift, startRecount } from './recount.sql';

/**
 * Counts a workspace's timelines in one snapshot, compares that with the rollups of the same
 * snapshot, and adds the difference in one transaction. Writers carry on meanwhile.
 */
export async function recount(
  session: Session,
  workspace: string,
  onProgress: (messages: number) => void,
): Promise<{ rollups: number; settledDays: number }> {
  // Two that found the same drift would both add it. The lock and the drift go with the connection.
  await session.query('SELECT pg_advisory_lock($1, hashtext($2))', [LOCKS.recount, workspace]);
  try {
    const settledDays = await inTransaction(session, async (sql) => {
      // The lock comes before the snapshot, so no partition that the snapshot needs can be dropped.
      await sql.query(
        `SET TRANSACTION ISOLATION LEVEL REPEATABLE READ;
         LOCK messages, recipients, events, rollups, settled_days IN ACCESS SHARE MODE`,
      );
      await countTimelines(sql, workspace, onProgress);
      return findDrift(sql, workspace);
    });
    const rollups = await retryConflicts(() =>
      inTransaction(session, async (sql) => {
        await holdPeriods(sql);
        return correctDrift(sql);
      }),
    );
    return { rollups, settledDays };
  } finally {
    await session.query('DISCARD TEMP; SELECT pg_advisory_unlock_all()').catch(() => undefined);
  }
}

async function countTimelines(
  sql: Sql,
  workspace: string,
  onProgress: (messages: number) => void,
): Promise<void> {
  const periods = await listPeriods(sql);
  const statistics = new Periods(STATISTICS, periods);
  await startRecount(sql);

  const batches = readInBatches<StoredMessage>(
    sql,
    MESSAGES_AT_ONCE,
    'SELECT * FROM messages WHERE workspace_id = $1 AND period >= $2',
    [workspace, new Periods(TIMELINES, periods).oldest.id],
  );
  for await (const messages of batches) {
    const sends = new Tally(statistics);
    for (const message of messages) sends.addMessage(1, message, message.recorded_at);
    await addToRecount(sql, sends);

    for await (const timelines of readTimelines(sql, workspace, messages)) {
      const tally = new Tally(statistics);
      for (const { message, row, events } of timelines) tally.addRecipient(1, message, row, events);
      await addToRecount(sql, tally);
    }
    onProgress(messages.length);
  }
}
