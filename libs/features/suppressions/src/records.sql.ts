// Records as their writers need them.
import { columns, Conditions, type Sql } from '@mailtrail/database';
import { keyOf, type Place } from './rules/evidence';
import type { Terms } from './rules/widen';
import type { SuppressionRow } from './suppression';

/** The first release did not note it, but gave a source only to records that events had made. */
export const IS_AUTOMATIC = 'coalesce(is_automatic, source_email_id IS NOT NULL OR is_provisional)';

/** There is one record for each. */
export type RecordKey = Place & Pick<SuppressionRow, 'reason'>;

export interface StoredRecord extends RecordKey {
  id: string;
  terms: Terms;
}

export const keyOfRecord = (key: RecordKey): string => key.reason + keyOf(key);

/** Expired ones too. Locks are taken in the order in which an insert takes them. */
export async function selectRecords(
  sql: Sql,
  where: Conditions,
  { isLocking = false } = {},
): Promise<StoredRecord[]> {
  const rows = await sql.query<Omit<StoredRecord, 'terms'> & Terms>(
    `SELECT workspace_id, id, email, reason, applies_to, expires_at, is_provisional,
       reason = 'hard_bounce' AND ${IS_AUTOMATIC} AS is_liftable
     FROM suppressions WHERE ${where.text}
     ORDER BY workspace_id, email, reason ${isLocking ? 'FOR UPDATE' : ''}`,
    where.parameters,
  );
  return rows.map(({ workspace_id, id, email, reason, ...terms }) => {
    return { workspace_id, id, email, reason, terms };
  });
}

/** By `keyOfRecord`. */
export async function findRecords(sql: Sql, keys: RecordKey[]): Promise<Map<string, StoredRecord>> {
  if (keys.length === 0) return new Map();
  const there = new Conditions().and(
    '(workspace_id, email, reason) IN (SELECT * FROM unnest($?::uuid[], $?::text[], $?::text[]))',
    ...columns(
      keys,
      ({ workspace_id }) => workspace_id,
      ({ email }) => email,
      ({ reason }) => reason,
    ),
  );
  const records = await selectRecords(sql, there);
  return new Map(records.map((record) => [keyOfRecord(record), record]));
}
