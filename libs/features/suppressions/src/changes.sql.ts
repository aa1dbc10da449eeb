// Every write to the list. Call these in a transaction, since each also announces what it did.
import { columns, Conditions, type Sql } from '@mailtrail/database';
import { addressKey, newId, uuidOf } from '@mailtrail/events';
import type { Entry } from './entry';
import { announce } from './outbox.sql';
import type { BounceRecord, Place } from './rules/evidence';
import { TERMS, toSuppression, type Suppression, type SuppressionRow } from './suppression';

const EXPIRY_BATCH = 5000;

/** The first release did not note it, but gave a source only to records that events had made. */
export const IS_AUTOMATIC = 'coalesce(is_automatic, source_email_id IS NOT NULL OR is_provisional)';

/** What a record rests on. It is provisional if that is soft bounces alone. */
export type Grounds = Omit<BounceRecord, keyof Place | 'id' | 'is_automatic' | 'created_at'>;

const GROUNDS: (keyof Grounds)[] = [
  'is_provisional',
  'source_email_id',
  'source_recipient_id',
  'bounced_at',
  'bounce_description',
];

export interface SuppressionDraft extends Entry, Partial<Grounds> {
  workspace_id: string;
  /** An event calls for it, and not a person. */
  is_automatic?: boolean;
  is_backfill?: boolean;
}

/**
 * Gives the records that are new. One that exists is never weakened, but takes on the terms of a
 * draft that outdoes it, so the order in which the two came does not matter. One that a person
 * asks for is the person's from then on.
 */
export async function addSuppressions(
  sql: Sql,
  drafts: SuppressionDraft[],
): Promise<Suppression[]> {
  if (drafts.length === 0) return [];
  const rows = drafts.map((draft) => ({
    ...draft,
    id: uuidOf(newId('sup')),
    workspace_id: uuidOf(draft.workspace_id),
    email: addressKey(draft.email),
  }));
  const manual = rows.filter(({ reason }) => reason === 'manual');
  await removeAt(sql, manual, 'expires_at <= now()');

  const written = await sql.query<SuppressionRow>(
    `INSERT INTO suppressions AS old (
       workspace_id, id, email, reason, origin, applies_to, expires_at, is_provisional,
       source_email_id, source_recipient_id, is_automatic, bounced_at, bounce_description
     )
     SELECT DISTINCT ON (workspace_id, email, reason) *
     FROM unnest(
       $1::uuid[], $2::uuid[], $3::text[], $4::text[], $5::text[], $6::text[], $7::timestamptz[],
       $8::boolean[], $9::uuid[], $10::uuid[], $11::boolean[], $12::timestamptz[], $13::text[]
     ) AS given (workspace_id, id, email, reason, origin, applies_to, expires_at, is_provisional)
     ORDER BY workspace_id, email, reason, applies_to, expires_at DESC, is_provisional, id
     ON CONFLICT (workspace_id, email, reason) DO UPDATE
     SET (applies_to, expires_at, is_provisional, is_automatic) =
       (excluded.applies_to, excluded.expires_at, false, false)
     WHERE (old.applies_to, old.expires_at, old.is_automatic) IS DISTINCT FROM
         (excluded.applies_to, excluded.expires_at, false)
       AND excluded.applies_to IN ('all', old.applies_to)
       AND (excluded.expires_at IS NULL OR excluded.expires_at >= old.expires_at)
       AND NOT excluded.is_automatic
     RETURNING *`,
    columns(
      rows,
      (row) => row.workspace_id,
      (row) => row.id,
      (row) => row.email,
      (row) => row.reason,
      (row) => TERMS[row.reason].origin,
      (row) => row.applies_to ?? TERMS[row.reason].applies_to,
      (row) => row.expires_at,
      (row) => row.is_provisional ?? false,
      (row) => row.source_email_id && uuidOf(row.source_email_id),
      (row) => row.source_recipient_id && uuidOf(row.source_recipient_id),
      (row) => row.is_automatic ?? false,
      (row) => row.bounced_at,
      (row) => row.bounce_description,
    ),
  );
  const isBackfillById = new Map(rows.map(({ id, is_backfill = false }) => [id, is_backfill]));
  const created = written.filter(({ id }) => isBackfillById.has(id));
  for (const isBackfill of [false, true]) {
    const own = created.filter(({ id }) => isBackfillById.get(id) === isBackfill);
    await announce(sql, 'email_suppression.created', own.map(toSuppression), isBackfill);
  }
  return created.map(toSuppression);
}

/** Gives the number of records removed. */
export async function removeSuppressions(
  sql: Sql,
  where: Conditions,
  isBackfill = false,
): Promise<number> {
  const rows = await sql.query<SuppressionRow>(
    `DELETE FROM suppressions WHERE ${where.text} RETURNING *`,
    where.parameters,
  );
  await announce(sql, 'email_suppression.deleted', rows.map(toSuppression), isBackfill);
  return rows.length;
}

export function liftRecords(sql: Sql, records: BounceRecord[], isBackfill: boolean): Promise<void> {
  return removeAt(sql, records, `reason = 'hard_bounce'`, isBackfill);
}

/** Puts records on other grounds. They block the same mail, so nothing is announced. */
export async function restateRecords(sql: Sql, records: BounceRecord[]): Promise<void> {
  if (records.length === 0) return;
  const grounds = (table: string): string => GROUNDS.map((name) => `${table}.${name}`).join();
  await sql.query(
    `UPDATE suppressions old SET (${GROUNDS.join()}, is_automatic) = (${grounds('given')}, true)
     FROM json_populate_recordset(NULL::suppressions, $1) given
     WHERE (old.workspace_id, old.id) = (given.workspace_id, given.id)
       AND (${grounds('old')}) IS DISTINCT FROM (${grounds('given')})`,
    [JSON.stringify(records)],
  );
}

/** Answers true if more may have expired. */
export async function removeExpired(sql: Sql): Promise<boolean> {
  const expired = new Conditions().and(
    `(workspace_id, id) IN (
       SELECT workspace_id, id FROM suppressions WHERE expires_at <= now()
       ORDER BY expires_at LIMIT ${EXPIRY_BATCH} FOR UPDATE SKIP LOCKED
     )`,
  );
  return (await removeSuppressions(sql, expired)) === EXPIRY_BATCH;
}

async function removeAt(
  sql: Sql,
  places: Place[],
  condition: string,
  isBackfill = false,
): Promise<void> {
  if (places.length === 0) return;
  const there = new Conditions().and(
    '(workspace_id, email) IN (SELECT * FROM unnest($?::uuid[], $?::text[]))',
    ...columns(
      places,
      ({ workspace_id }) => workspace_id,
      ({ email }) => email,
    ),
  );
  await removeSuppressions(sql, there.and(condition), isBackfill);
}
