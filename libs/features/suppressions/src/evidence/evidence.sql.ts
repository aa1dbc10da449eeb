import { columns, deleteBatch, type Sql } from '@mailtrail/database';
import { findTakenOver, IS_TAKEOVER } from '../imports/steps.sql';
import { IS_AUTOMATIC } from '../records.sql';
import { keyOf, type BounceRecord, type Evidence, type Place } from '../rules/evidence';

const IS_IDLE = `touched_at < now() - interval '180 days'`;
const FORGET_BATCH = 50_000;
const GIVEN = 'unnest($1::uuid[], $2::text[]) AS given (workspace_id, email)';
const OWN_RECORD = `suppressions record
  WHERE (record.workspace_id, record.email, reason) = (old.workspace_id, old.email, 'hard_bounce')`;

export type PlacedEvidence = Place & Evidence;

export interface StoredEvidence extends PlacedEvidence {
  /** The record that the address had when it was last weighed. */
  suppression_id: string | null;
}

const given = (places: Place[]): unknown[] =>
  columns(
    places,
    ({ workspace_id }) => workspace_id,
    ({ email }) => email,
  );

/** The keys of at least those places that have evidence or a record from events. Most have neither. */
export async function findWatched(sql: Sql, places: Place[]): Promise<Set<string>> {
  if (places.length === 0) return new Set();
  const among = 'workspace_id = ANY($1) AND email = ANY($2)';
  const found = await sql.query<Place>(
    `SELECT workspace_id, email FROM bounce_evidence WHERE ${among}
     UNION ALL
     SELECT workspace_id, email FROM suppressions
     WHERE ${among} AND reason = 'hard_bounce' AND (${IS_AUTOMATIC} OR (
       SELECT bool_or(${IS_TAKEOVER}) FROM suppression_import_steps
       WHERE suppression_id = suppressions.id
     ))`,
    [
      [...new Set(places.map(({ workspace_id }) => workspace_id))],
      places.map(({ email }) => email),
    ],
  );
  return new Set(found.map(keyOf));
}

export async function watch(sql: Sql, places: Place[]): Promise<void> {
  await sql.query(
    `INSERT INTO bounce_evidence (workspace_id, email)
     SELECT * FROM ${GIVEN} ORDER BY workspace_id, email ON CONFLICT DO NOTHING`,
    given(places),
  );
}

export function lockEvidence(sql: Sql, places: Place[]): Promise<StoredEvidence[]> {
  return sql.query(
    `SELECT workspace_id, email, suppression_id, bounces, proofs
     FROM ${GIVEN} JOIN bounce_evidence USING (workspace_id, email)
     ORDER BY workspace_id, email FOR UPDATE OF bounce_evidence`,
    given(places),
  );
}

/** By the key of each place that has one. */
export async function lockRecords(sql: Sql, places: Place[]): Promise<Map<string, BounceRecord>> {
  const records = await sql.query<BounceRecord>(
    `SELECT workspace_id, email, id, ${IS_AUTOMATIC} AS is_automatic, is_provisional,
       source_email_id, source_recipient_id, source_subaccount_id, bounced_at, bounce_description,
       created_at
     FROM ${GIVEN} JOIN suppressions USING (workspace_id, email) WHERE reason = 'hard_bounce'
     ORDER BY workspace_id, email FOR UPDATE OF suppressions`,
    given(places),
  );
  // A statement of its own, so that it sees the steps of an import that held a lock until now.
  const earlier = await findTakenOver(
    sql,
    records.flatMap(({ id, is_automatic }) => (is_automatic ? [] : id)),
  );
  return new Map(
    records.map((record) => {
      const { is_provisional } = earlier.get(record.id) ?? record;
      return [keyOf(record), { ...record, is_provisional, is_taken_over: earlier.has(record.id) }];
    }),
  );
}

/** Call once the records are as they should be. */
export async function saveEvidence(sql: Sql, rows: PlacedEvidence[]): Promise<void> {
  await sql.query(
    `UPDATE bounce_evidence old
     SET bounces = given.bounces, proofs = given.proofs, touched_at = now(),
       suppression_id = (SELECT id FROM ${OWN_RECORD})
     FROM json_to_recordset($1) AS given (workspace_id uuid, email text, bounces jsonb, proofs jsonb)
     WHERE (old.workspace_id, old.email) = (given.workspace_id, given.email)`,
    [JSON.stringify(rows)],
  );
}

/** These records were undone, which unlike a person's removal dismisses no bounce. */
export async function disownRecords(sql: Sql, records: (Place & { id: string })[]): Promise<void> {
  if (records.length === 0) return;
  await sql.query(
    `UPDATE bounce_evidence old SET suppression_id = NULL
     FROM unnest($1::uuid[], $2::text[], $3::uuid[]) AS given (workspace_id, email, id)
     WHERE (old.workspace_id, old.email, old.suppression_id) = (given.workspace_id, given.email, given.id)`,
    [...given(records), records.map(({ id }) => id)],
  );
}

/** Answers true if there may be more to forget. */
export async function forgetIdleEvidence(sql: Sql): Promise<boolean> {
  const forget = (table: string, where: string): Promise<boolean> =>
    deleteBatch(sql, { table, where, limit: FORGET_BATCH });
  return (
    (await forget('bounce_evidence', `${IS_IDLE} AND NOT EXISTS (SELECT FROM ${OWN_RECORD})`)) ||
    // Copies of the first release write to this until they are replaced.
    forget('soft_bounce_runs', IS_IDLE)
  );
}
