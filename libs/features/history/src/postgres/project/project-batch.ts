import { databaseTime, isLockTaken, type Database, type Sql } from '@mailtrail/database';
import { LostRaceError, type EmailEvent } from '@mailtrail/events';
import { foldBatch, type FoldedBatch, type FoldedMessage } from '../../rules/fold/fold-batch';
import {
  gatherStories,
  type GatheredBatch,
  type ReceivedObservation,
} from '../../rules/fold/gather-stories';
import type { MessageKey } from '../../rules/fold/known-message';
import type { Meeting } from '../../rules/fold/stored-history';
import { holdPeriods, Periods } from '../periods/periods.sql';
import { STATISTICS, TIMELINES } from '../periods/series';
import { addToRollups } from '../rollups/add-to-rollups.sql';
import { Tally } from '../rollups/tally';
import { Changes } from './changes';
import { addCorrections } from './correction-outbox.sql';
import { LockedHistory } from './locked-history.sql';
import { findPartners, storePoints } from './meeting-points.sql';
import { moveSuperseded, storeChanges } from './store-changes.sql';
import type { StoredMessage } from './tables';

/** Each try waits for all the messages that the earlier ones came upon. */
const MAX_TRIES = 20;

type Stored = FoldedBatch & { period: number };

/** Gives the events to publish. */
export async function projectBatch(
  database: Database,
  batch: ReceivedObservation[],
): Promise<EmailEvent[]> {
  let events: EmailEvent[] = [];
  for (const isBackfill of [false, true]) {
    const part = batch.filter(({ value }) => (value.is_backfill ?? false) === isBackfill);
    if (part.length > 0) events = events.concat(await project(database, gatherStories(part)));
  }
  return events;
}

/**
 * Two copies can store the two ends of a hand-off at once, and neither sees the other's. So each looks
 * again once it has committed, when the later of them must see both, and goes over its batch once more.
 */
async function project(database: Database, batch: GatheredBatch): Promise<EmailEvent[]> {
  const { events, points, hasSeen, period } = await storeInTurn(database, batch);
  const partners = await findPartners(database, period, points.fresh);
  return partners.every(hasSeen) ? events : (await storeInTurn(database, batch)).events;
}

async function storeInTurn(database: Database, batch: GatheredBatch): Promise<Stored> {
  const wanted: MessageKey[] = [];
  for (let tries = 1; ; tries++) {
    try {
      return await database.transaction((sql) => store(sql, batch, wanted));
    } catch (error) {
      if (!isLockTaken(error) || tries === MAX_TRIES) throw error;
    }
  }
}

/** Locks, reads, folds and writes. */
async function store(sql: Sql, batch: GatheredBatch, wanted: MessageKey[]): Promise<Stored> {
  const periods = await holdPeriods(sql);
  const timelines = new Periods(TIMELINES, periods);
  const statistics = new Periods(STATISTICS, periods);
  const history = new LockedHistory(sql, timelines.oldest.id, statistics, wanted);
  const now = await databaseTime(sql);
  const folded = await foldBatch(history, batch, now);

  // With no row to lock or to insert, nothing else would show that another copy has made one.
  const rowless = folded.messages.filter(({ known, row }) => !known.stored && !row);
  if (await history.hasAppeared(rowless.map(({ known }) => known))) {
    throw new LostRaceError('PostgreSQL', new Error('another copy has stored the same message'));
  }

  const changes = new Changes(timelines.newest.id);
  const tally = new Tally(statistics);
  // New messages are inserted in this order by every copy, so that two cannot wait for each other.
  folded.messages.sort((a, b) => (a.known.email_id < b.known.email_id ? -1 : 1));
  for (const message of folded.messages) {
    const stored = message.known.stored && history.row(message.known);
    if (putMessage(changes, message, stored)) countAgain(tally, message, stored, now);
  }
  await storeChanges(sql, changes);
  await moveSuperseded(sql, changes.period, folded.absorbed);
  await storePoints(sql, changes.period, pointsToStore(folded, changes));
  await addCorrections(sql, folded.corrections);
  await addToRollups(sql, tally);
  return { ...folded, period: changes.period };
}

/** A leg whose message moves to this period needs its points for as long, and the old rows expire. */
function pointsToStore({ messages, points }: FoldedBatch, { moves }: Changes): Meeting[] {
  if (moves.length === 0) return points.fresh;
  const moved = new Set(moves.map(({ id }) => id));
  const legs = new Set<string | null>(
    messages
      .filter(({ known }) => moved.has(known.email_id))
      .flatMap(({ known }) => [...known.recipients.values()])
      .flatMap(({ row, legs }) => [row, ...legs].map(({ id }) => id)),
  );
  return points.fresh.concat(points.standing.filter(({ leg }) => legs.has(leg.id)));
}

/** Answers whether any of its rows changes. */
function putMessage(
  changes: Changes,
  { known, row, recipients }: FoldedMessage,
  stored: StoredMessage | undefined,
): boolean {
  const sizeBefore = changes.size;
  const left = known.recipients.size > 0 ? new Map(known.recipients) : undefined;
  for (const after of recipients) {
    changes.putRecipient(after, left?.get(after.row.id));
    left?.delete(after.row.id);
  }
  left?.forEach((before) => changes.putRecipient(undefined, before));
  changes.messages.put(row, stored);
  if (changes.size === sizeBefore) return false;
  if (stored && stored.period !== changes.period) changes.moves.push(stored);
  return true;
}

/** Takes the message out of the counts as it was stored, and puts it in as it now is. */
function countAgain(
  tally: Tally,
  { known, row: after, recipients }: FoldedMessage,
  stored: StoredMessage | undefined,
  now: string,
): void {
  tally.replaceMessage(stored, after, stored?.recorded_at ?? now);
  if (stored) {
    for (const { row, events } of known.recipients.values()) {
      tally.addRecipient(-1, stored, row, events);
    }
  }
  if (!after) return;
  for (const { row, events } of recipients) tally.addRecipient(1, after, row, events);
}
