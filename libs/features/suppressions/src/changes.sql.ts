// Every write to the list. Call these in a transaction, since each also announces what it did.
import { columns, Conditions, type Sql } from '@mailtrail/database';
import { addressKey, newId, uuidOf } from '@mailtrail/events';
import type { Entry } from './entry';
import { announce } from './outbox.sql';
import { TERMS, toSuppression, type Suppression, type SuppressionRow } from './suppression';

const EXPIRY_BATCH = 5000;

export interface SuppressionDraft extends Entry {
  workspace_id: string;
  source_email_id?: string;
  source_recipient_id?: string;
  /** It rests on soft bounces alone. */
  is_provisional?: boolean;
}

/** Where a record stands: its workspace as a UUID, and its address in the compared form. */
export interface Place {
  workspace_id: string;
  email: string;
}

/**
 * Gives the records that are new. One that exists is never weakened, but takes on the terms of a
 * draft that outdoes it, so the order in which the two came does not matter.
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
       source_email_id, source_recipient_id
     )
     SELECT DISTINCT ON (workspace_id, email, reason) *
     FROM unnest(
       $1::uuid[], $2::uuid[], $3::text[], $4::text[], $5::text[], $6::text[], $7::timestamptz[],
       $8::boolean[], $9::uuid[], $10::uuid[]
     ) AS given (workspace_id, id, email, reason, origin, applies_to, expires_at, is_provisional)
     ORDER BY workspace_id, email, reason, applies_to, expires_at DESC, is_provisional, id
     ON CONFLICT (workspace_id, email, reason) DO UPDATE
     SET (applies_to, expires_at, is_provisional) =
       (excluded.applies_to, excluded.expires_at, excluded.is_provisional)
     WHERE (old.applies_to, old.expires_at, old.is_provisional) IS DISTINCT FROM
         (excluded.applies_to, excluded.expires_at, excluded.is_provisional)
       AND excluded.applies_to IN ('all', old.applies_to)
       AND (excluded.expires_at IS NULL OR excluded.expires_at >= old.expires_at)
       AND NOT excluded.is_provisional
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
    ),
  );
  const newIds = new Set(rows.map(({ id }) => id));
  const created = written.filter(({ id }) => newIds.has(id)).map(toSuppression);
  await announce(sql, 'email_suppression.created', created);
  return created;
}

/** Gives the number of records removed. */
export async function removeSuppressions(sql: Sql, where: Conditions): Promise<number> {
  const rows = await sql.query<SuppressionRow>(
    `DELETE FROM suppressions WHERE ${where.text} RETURNING *`,
    where.parameters,
  );
  await announce(sql, 'email_suppression.deleted', rows.map(toSuppression));
  return rows.length;
}

export function removeProvisional(sql: Sql, places: Place[]): Promise<void> {
  return removeAt(sql, places, 'is_provisional');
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

async function removeAt(sql: Sql, places: Place[], condition: string): Promise<void> {
  if (places.length === 0) return;
  const there = new Conditions().and(
    '(workspace_id, email) IN (SELECT * FROM unnest($?::uuid[], $?::text[]))',
    ...columns(
      places,
      ({ workspace_id }) => workspace_id,
      ({ email }) => email,
    ),
  );
  await removeSuppressions(sql, there.and(condition));
}
