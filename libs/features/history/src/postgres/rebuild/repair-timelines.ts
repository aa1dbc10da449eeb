import type { Sql } from '@mailtrail/database';
import { Refold } from '../../rules/fold/refold';
import { Repairs } from './repairs';
import { lockMessages, readTimelines } from './read-timelines.sql';

/** Call in a transaction. Folds some messages again, and writes the rows that come out different. */
export async function repairTimelines(
  sql: Sql,
  workspace: string,
  ids: string[],
): Promise<Repairs['written']> {
  const { messages } = await lockMessages(sql, workspace, ids);
  const refolds = new Map(messages.map((row) => [row, new Refold(row)]));
  const repairs = new Repairs();

  for await (const timelines of readTimelines(sql, workspace, messages)) {
    for (const timeline of timelines) {
      const refold = refolds.get(timeline.message) as Refold;
      repairs.putRecipient(timeline, refold.recipient(timeline));
    }
    await repairs.store(sql);
  }
  for (const [row, refold] of refolds) repairs.putMessage(row, refold.message());
  await repairs.store(sql);
  return repairs.written;
}
