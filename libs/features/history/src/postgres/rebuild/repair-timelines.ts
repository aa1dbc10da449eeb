import type { Sql } from '@mailtrail/database';
import { Refold } from '../../rules/fold/refold';
import { Corrections } from './corrections';
import { lockMessages, readTimelines } from './read-timelines.sql';

/** Call in a transaction. Folds some messages again, and writes the rows that come out different. */
export async function repairTimelines(
  sql: Sql,
  workspace: string,
  ids: string[],
): Promise<Corrections['written']> {
  const { messages } = await lockMessages(sql, workspace, ids);
  const refolds = new Map(messages.map((row) => [row, new Refold(row)]));
  const corrections = new Corrections();

  for await (const timelines of readTimelines(sql, workspace, messages)) {
    for (const timeline of timelines) {
      const refold = refolds.get(timeline.message) as Refold;
      corrections.putRecipient(timeline, refold.recipient(timeline));
    }
    await corrections.store(sql);
  }
  for (const [row, refold] of refolds) corrections.putMessage(row, refold.message());
  await corrections.store(sql);
  return corrections.written;
}
