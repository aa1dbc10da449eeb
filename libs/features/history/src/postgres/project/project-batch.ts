import { databaseTime, type Database } from '@mailtrail/database';
import type { EmailEvent, Observation } from '@mailtrail/events';
import { addObservation, startStory, type MessageStory } from '@mailtrail/lifecycle';
import type { Received } from '@mailtrail/platform';
import { projectMessage } from '../../rules/fold/fold-message';
import type { BatchContext } from '../../rules/fold/fold-recipient';
import { holdPeriods, Periods } from '../periods/periods.sql';
import { STATISTICS, TIMELINES } from '../periods/series';
import { Tally } from '../rollups/tally';
import { Changes } from './changes';
import { loadStored } from './load-stored.sql';
import { storeChanges } from './store-changes.sql';

/** Stores what some observations tell, in one transaction, and gives the events to publish. */
export function projectBatch(
  database: Database,
  batch: Received<Observation>[],
): Promise<EmailEvent[]> {
  const stories = new Map<string, MessageStory>();
  const sources: BatchContext['sources'] = new Map();
  for (const { value, record } of batch) {
    const key = value.workspace_id + value.email_id;
    const story = stories.get(key) ?? startStory(value);
    stories.set(key, story);
    for (const { id } of addObservation(story, value)) {
      if (!sources.has(id)) sources.set(id, record);
    }
  }

  return database.transaction(async (sql) => {
    const periods = await holdPeriods(sql);
    const timelines = new Periods(TIMELINES, periods);
    const changes = new Changes(timelines.newest.id, new Tally(new Periods(STATISTICS, periods)));
    const context = { now: await databaseTime(sql), sources };
    const known = await loadStored(sql, [...stories.values()], timelines.oldest.id);
    for (const message of known) projectMessage(message, context, changes);
    await storeChanges(sql, changes);
    return changes.toPublish;
  });
}
