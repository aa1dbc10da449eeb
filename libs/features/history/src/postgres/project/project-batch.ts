import { databaseTime, type Database } from '@mailtrail/database';
import type { EmailEvent } from '@mailtrail/events';
import { foldMessage, type FoldedMessage } from '../../rules/fold/fold-message';
import { gatherStories, type ReceivedObservation } from '../../rules/fold/gather-stories';
import type { KnownMessage } from '../../rules/fold/known-message';
import { holdPeriods, Periods } from '../periods/periods.sql';
import { STATISTICS, TIMELINES } from '../periods/series';
import { addToRollups } from '../rollups/add-to-rollups.sql';
import { Tally } from '../rollups/tally';
import { Changes } from './changes';
import { loadStored } from './load-stored.sql';
import { storeChanges } from './store-changes.sql';
import type { StoredMessage } from './tables';

/** Locks, reads, folds and writes, in one transaction. Gives the events to publish. */
export function projectBatch(
  database: Database,
  batch: ReceivedObservation[],
): Promise<EmailEvent[]> {
  const { stories, sources } = gatherStories(batch);

  return database.transaction(async (sql) => {
    const periods = await holdPeriods(sql);
    const timelines = new Periods(TIMELINES, periods);
    const changes = new Changes(timelines.newest.id);
    const tally = new Tally(new Periods(STATISTICS, periods));
    const context = { now: await databaseTime(sql), sources };
    const toPublish: EmailEvent[] = [];

    for (const known of await loadStored(sql, stories, timelines.oldest.id)) {
      const folded = foldMessage(known, context);
      if (putMessage(changes, known, folded)) countAgain(tally, known, folded, context.now);
      for (const recipient of folded.recipients) {
        for (const event of recipient.toPublish) toPublish.push(event);
      }
    }
    await storeChanges(sql, changes);
    await addToRollups(sql, tally);
    return toPublish;
  });
}

/** Answers whether any of its rows changes. */
function putMessage(
  changes: Changes,
  { stored, recipients }: KnownMessage<StoredMessage>,
  folded: FoldedMessage,
): boolean {
  const sizeBefore = changes.size;
  for (const after of folded.recipients) changes.putRecipient(after, recipients.get(after.row.id));
  changes.messages.put(folded.row, stored);
  if (changes.size === sizeBefore) return false;
  if (stored && stored.period !== changes.period) changes.moves.push(stored);
  return true;
}

/** Takes the message out of the counts as it was stored, and puts it in as it now is. */
function countAgain(
  tally: Tally,
  { stored, recipients }: KnownMessage<StoredMessage>,
  folded: FoldedMessage,
  now: string,
): void {
  if (stored) {
    tally.addMessage(-1, stored, stored.recorded_at);
    for (const { row, events } of recipients.values()) tally.addRecipient(-1, stored, row, events);
  }
  const current = new Map(recipients);
  for (const after of folded.recipients) current.set(after.row.id, after);
  tally.addMessage(1, folded.row, stored?.recorded_at ?? now);
  for (const { row, events } of current.values()) tally.addRecipient(1, folded.row, row, events);
}
