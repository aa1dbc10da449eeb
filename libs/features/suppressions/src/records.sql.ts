// Records as their writers need them.
import { columns, Conditions, type Sql } from '@mailtrail/database';
import { keyOf, type Place } from './rules/evidence';
import type { Terms } from './rules/widen';
import type { SuppressionRow } from './suppression';

/** The first release did not note it, but gave a source only to records that events had made. */
export const IS_AUTOMATIC = 'coalesce(is_automatic, source_email_id IS NOT NULL OR is_provisional)';

/** There is one record for each. */
export type RecordKey = Place & Pick<SuppressionRow, 'reason' | 'subaccount_id'>;

export interface StoredRecord extends RecordKey {
  id: string;
  terms: Terms;
}

export const keyOfRecord = (key: RecordKey): string =>
  `${key.subaccount_id}\0${key.reason}${keyOf(key)}`;

/** Expired ones too. Locks are taken in the order in which an insert takes them. */
export async function selectRecords(
  sql: Sql,
  where: Conditions,
  { isLocking = false } = {},
): Promise<StoredRecord[]> {
  const rows = await sql.query<Omit<StoredRecord, 'terms'> & Terms>(
    `SELECT workspace_id, id, email, reason, subaccount_id, applies_to, expires_at, is_provisional,
       reason = 'hard_bounce' AND ${IS_AUTOMATIC} AS is_liftable
     FROM suppressions WHERE ${where.text}
     ORDER BY subaccount_id <> '', workspace_id, email, reason, subaccount_id
     ${isLocking ? 'FOR UPDATE' : ''}`,
    where.parameters,
  );
  return rows.map(({ workspace_id, id, email, reason, subaccount_id, ...terms }) => {
    return { workspace_id, id, email, reason, subaccount_id, terms };
  });
}

/** By `keyOfRecord`. */
export async function findRecords(sql: Sql, keys: RecordKey[]): Promise<Map<string, StoredRecord>> {
  if (keys.length === 0) return new Map();
  const there = new Conditions().and(
    `(workspace_id, email, reason, subaccount_id)
       IN (SELECT * FROM unnest($?::uuid[], $?::text[], $?::text[], $?::text[]))`,
    ...columns(
      keys,
      ({ workspace_id }) => workspace_id,
      ({ email }) => email,
      ({ reason }) => reason,
      ({ subaccount_id }) => subaccount_id,
    ),
  );
  const records = await selectRecords(sql, there);
  return new Map(records.map((record) => [keyOfRecord(record), record]));
}

/** Whether anything but a person could still take a record off the list. */
export async function isUnconfirmed(sql: Sql, record: Conditions): Promise<boolean> {
  const found = await sql.query(
    `SELECT FROM suppressions WHERE ${record.text} AND (
       is_movable OR reason = 'hard_bounce' AND ${IS_AUTOMATIC}
       OR EXISTS (SELECT FROM suppression_import_steps WHERE suppression_id = suppressions.id)
     )`,
    record.parameters,
  );
  return found.length > 0;
}
