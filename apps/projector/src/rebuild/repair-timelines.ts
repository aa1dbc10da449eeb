import { holdPeriods, Periods, type Sql } from '@mailtrail/database';
import { Tally } from '@mailtrail/stats';
import { STATISTICS, TIMELINES } from '../retention/series';
import { Corrections } from './corrections';
import { lockMessages, readTimelines } from './read-timelines.sql';
import { Refold } from './refold';

/** Call in a transaction. Folds some messages again, and writes the rows that come out different. */
export async function repairTimelines(
  sql: Sql,
  workspace: string,
  ids: string[],
): Promise<Corrections['written']> {
  const periods = await holdPeriods(sql);
  const statistics = new Periods(STATISTICS, periods);
  const messages = await lockMessages(
    sql,
    workspace,
    ids,
    new Periods(TIMELINES, periods).oldest.id,
  );
  const refolds = new Map(messages.map((row) => [row, new Refold(row, new Tally(statistics))]));
  const corrections = new Corrections(statistics);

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
