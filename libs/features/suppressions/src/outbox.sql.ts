// A change to the list and its announcement are written together, and the announcement is
// published afterwards, so a crash can neither lose one nor announce what did not happen.
import { databaseTime, type Database, type Sql } from '@mailtrail/database';
import {
  idOf,
  newId,
  TOPICS,
  type SuppressionEvent,
  type SuppressionEventType,
} from '@mailtrail/events';
import { drainOutbox, type Outbox } from '@mailtrail/platform';
import type { Stream } from '@mailtrail/stream';
import type { SuppressionRow } from './suppression';

export async function announce(
  sql: Sql,
  type: SuppressionEventType,
  rows: SuppressionRow[],
  isBackfill: boolean,
): Promise<void> {
  if (rows.length === 0) return;
  const now = await databaseTime(sql);
  const events = rows.map((row): SuppressionEvent => ({
    id: newId('ev'),
    type,
    occurred_at: now,
    workspace_id: idOf('ws', row.workspace_id),
    suppression_id: idOf('sup', row.id),
    email: row.email,
    reason: row.reason,
    subaccount_id: row.subaccount_id || undefined,
    source_subaccount_id: row.source_subaccount_id ?? undefined,
    ...(isBackfill && { is_backfill: true }),
  }));
  await sql.query('INSERT INTO suppression_outbox (event) SELECT * FROM jsonb_array_elements($1)', [
    JSON.stringify(events),
  ]);
}

export const SUPPRESSION_OUTBOX: Outbox<SuppressionEvent> = {
  table: 'suppression_outbox',
  topic: TOPICS.suppressions,
  keyOf: ({ email }) => email,
};

/** Publishes the oldest announcements, in order. Answers true if more may be waiting. */
export function relayOutbox(database: Database, stream: Stream): Promise<boolean> {
  return drainOutbox(database, stream, SUPPRESSION_OUTBOX);
}
