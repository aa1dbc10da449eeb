// What sending and outreach learn about a mail is stored with the change that it reports, and is
// published afterwards, so a crash can neither lose an observation nor publish one that is untrue.
import { scrubOutbox, type Database, type Sql } from '@mailtrail/database';
import { TOPICS, type ErasureBatch, type Observation } from '@mailtrail/events';
import { drainOutbox, type Outbox } from '@mailtrail/platform';
import type { Stream } from '@mailtrail/stream';
import { findScoping } from '@mailtrail/suppressions';

const TABLE = 'observation_outbox';

export const OBSERVATION_OUTBOX: Outbox<Observation> = {
  table: TABLE,
  topic: TOPICS.observations,
  keyOf: ({ email_id }) => email_id,
};

export async function addToObservationOutbox(sql: Sql, observations: Observation[]): Promise<void> {
  if (observations.length === 0) return;
  await sql.query(`INSERT INTO ${TABLE} (event) SELECT * FROM jsonb_array_elements($1)`, [
    JSON.stringify(observations),
  ]);
}

/** Publishes the oldest observations, in order. Answers true if more may be waiting. */
export function drainObservationOutbox(
  database: Database,
  stream: Stream,
  stopping?: AbortSignal,
): Promise<boolean> {
  return drainOutbox(database, stream, OBSERVATION_OUTBOX, stopping);
}

/** The positions of the oldest and the newest observation that wait. */
export async function spanOfObservationOutbox(
  sql: Sql,
): Promise<{ first: number; last: number } | undefined> {
  const [span] = await sql.query<{ first: number; last: number }>(
    `SELECT min(position)::float8 AS first, max(position)::float8 AS last FROM ${TABLE}
     HAVING min(position) IS NOT NULL`,
  );
  return span;
}

/**
 * Mail does not wait for its acceptance to be published, so a relay's log or a report can tell of it
 * first, and its events would then lack the send's tags. Whoever publishes such observations puts
 * these ahead of them: the acceptances of their sends that are still in the outbox.
 */
export async function acceptancesAheadOf(
  sql: Sql,
  told: readonly Observation[],
): Promise<Observation[]> {
  const ids = told.flatMap(({ message, event }) => message.send_id ?? event?.reports_on ?? []);
  if (ids.length === 0) return [];
  const rows = await sql.query<{ event: Observation }>(
    `SELECT event FROM ${TABLE}
     WHERE event ->> 'email_id' = ANY ($1) AND event -> 'event' ->> 'type' = 'email.accepted'
     ORDER BY position`,
    [[...new Set(ids)]],
  );
  return rows.map(({ event }) => event);
}

/**
 * Those of the addresses whose unsubscribe is still in the outbox, as while the stream is down. They
 * have been told that they are off the list, which the suppression service has yet to hear.
 */
export async function justUnsubscribed(
  sql: Sql,
  workspaceId: string,
  addresses: string[],
  subaccountId?: string,
): Promise<Set<string>> {
  const rows = await sql.query<{ address: string; subaccount_id: string | null }>(
    `SELECT address, subaccount_id FROM unnest($2::text[]) address, LATERAL (
       SELECT DISTINCT event -> 'message' -> 'labels' ->> 'subaccount_id' AS subaccount_id FROM ${TABLE}
       WHERE lower(event -> 'event' ->> 'recipient') = lower(address) AND event ->> 'workspace_id' = $1
         AND event -> 'event' ->> 'type' IN ('email.unsubscribed', 'email.list_unsubscribed')
     ) waiting`,
    [workspaceId, addresses],
  );
  const own = rows.filter(({ subaccount_id }) => !subaccount_id || subaccount_id === subaccountId);
  const isScoped = own.length < rows.length && (await findScoping(sql, [workspaceId])).size > 0;
  return new Set((isScoped ? own : rows).map(({ address }) => address));
}

/** It comes after erasing from outreach, which cancels mail and so adds to the outbox. */
export function eraseFromObservationOutbox(database: Database, batch: ErasureBatch): Promise<void> {
  return scrubOutbox(database, batch, TABLE);
}
