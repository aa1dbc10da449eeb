import type { Sql } from '@mailtrail/database';
import { addressKey, idOf, uuidOf, type EmailEvent } from '@mailtrail/events';
import { removeProvisional, type Place } from '../changes.sql';
import { mergeRuns, NO_RUN, runOf } from '../rules/soft-bounce-run';
import { suppress, type Cause } from '../suppress.sql';
import { lockRuns, runsTable, type PlacedRun } from './runs.sql';

const keyOf = ({ workspace_id, email }: Place): string => workspace_id + email;

/**
 * Keeps an address suppressed for as long as its run has `limit` bounces. A delivery that is heard
 * of late lifts the record again, so the list ends the same in whichever order the events come.
 */
export async function followRuns(sql: Sql, events: EmailEvent[], limit: number): Promise<void> {
  if (events.length === 0) return;
  const seen = new Map<string, PlacedRun>();
  for (const event of events) {
    const place = { workspace_id: uuidOf(event.workspace_id), email: addressKey(event.recipient) };
    seen.set(keyOf(place), {
      ...place,
      ...mergeRuns(seen.get(keyOf(place)) ?? NO_RUN, runOf(event)),
    });
  }

  const changed: PlacedRun[] = [];
  const broken: PlacedRun[] = [];
  for (const stored of await lockRuns(sql, [...seen.values()])) {
    const news = seen.get(keyOf(stored)) ?? NO_RUN;
    const run = { ...stored, ...mergeRuns(stored, news) };
    if (stored.bounces.length + run.bounces.length > 0) changed.push(run);
    if (news.delivered_at && run.bounces.length < limit) broken.push(run);
  }

  await runsTable.update(sql, changed);
  await removeProvisional(sql, broken);
  await suppress(sql, changed.filter(({ bounces }) => bounces.length >= limit).flatMap(causesIn));
}

function causesIn({ workspace_id, email, bounces }: PlacedRun): Cause[] {
  return bounces.map(({ id, email_id, recipient_id }) => ({
    event_id: id,
    workspace_id: idOf('ws', workspace_id),
    email,
    reason: 'hard_bounce',
    is_provisional: true,
    source_email_id: email_id,
    source_recipient_id: recipient_id,
  }));
}
