// Every write to the list. Call these in a transaction, since each also announces what it did.
import { columns, Conditions, type Sql } from '@mailtrail/database';
import { newId, uuidOf } from '@mailtrail/events';
import type { Entry } from './entry';
import { confirmRecords } from './imports/steps.sql';
import { announce } from './outbox.sql';
import {
  findRecords,
  keyOfRecord,
  selectRecords,
  type RecordKey,
  type StoredRecord,
} from './records.sql';
import { placeOf, type BounceRecord, type Place } from './rules/evidence';
import { effectOf, outdoes, widen, type Effect, type Reach, type Terms } from './rules/widen';
import {
  TERMS,
  toSuppression,
  type ScopeType,
  type Suppression,
  type SuppressionRow,
} from './suppression';

const EXPIRY_BATCH = 5000;

/** What a record rests on. It is provisional if that is soft bounces alone. */
export type Grounds = Omit<
  BounceRecord,
  keyof Place | 'id' | 'is_automatic' | 'is_taken_over' | 'created_at'
>;

const GROUNDS: (keyof Grounds)[] = [
  'is_provisional',
  'source_email_id',
  'source_recipient_id',
  'source_subaccount_id',
  'bounced_at',
  'bounce_description',
];

export interface SuppressionDraft extends Entry, Partial<Grounds> {
  workspace_id: string;
  /** An event calls for it, and not a person. */
  is_automatic?: boolean;
  is_backfill?: boolean;
}

type PlacedDraft = SuppressionDraft & RecordKey;

/** What became of the record that some drafts named. */
export interface Change {
  /** With the terms that it has now. */
  record: StoredRecord;
  asked: Reach;
  before: Terms | null;
  effect: Effect;
}

export interface Written {
  created: Suppression[];
  /** One for each record that the drafts name. */
  changes: Change[];
}

/** The records that exist are confirmed, so no undo of an import takes them. */
export async function addSuppressions(sql: Sql, drafts: SuppressionDraft[]): Promise<Written> {
  const written = await writeSuppressions(sql, drafts);
  await confirmRecords(
    sql,
    written.changes.flatMap(({ record, before }) => (before ? record.id : [])),
  );
  return written;
}

/** Confirms records as they are. Gives the number that there are. */
export async function keepRecords(sql: Sql, where: Conditions): Promise<number> {
  const records = await selectRecords(sql, where, { isLocking: true });
  await confirmRecords(
    sql,
    records.map(({ id }) => id),
  );
  await pin(sql, records);
  return records.length;
}

/** A person has asked for these, so they stay where they are when an event's subaccount changes. */
async function pin(sql: Sql, records: StoredRecord[]): Promise<void> {
  if (records.length === 0) return;
  await sql.query(
    `UPDATE suppressions SET is_movable = false
     WHERE is_movable AND (workspace_id, id) IN (SELECT * FROM unnest($1::uuid[], $2::uuid[]))`,
    columns(
      records,
      ({ workspace_id }) => workspace_id,
      ({ id }) => id,
    ),
  );
}

/** Makes the records that are missing, and locks the others. A person's draft may `widen` those. */
export async function writeSuppressions(sql: Sql, drafts: SuppressionDraft[]): Promise<Written> {
  const rows = strongestOf(drafts).map((draft) => ({ ...draft, id: uuidOf(newId('sup')) }));
  const manual = rows.filter(({ reason }) => reason === 'manual');
  await removeAt(sql, manual, 'expires_at <= now()');
  const created = [
    ...(await insertMissing(
      sql,
      'workspace',
      rows.filter((row) => !row.subaccount_id),
    )),
    ...(await insertMissing(
      sql,
      'subaccount',
      rows.filter((row) => row.subaccount_id),
    )),
  ];

  const isNew = new Set(created.map(({ id }) => id));
  const existing = await findRecords(
    sql,
    rows.filter(({ id }) => !isNew.has(id)),
  );
  const changes = rows.map((row): Change => {
    const { workspace_id, email, reason, subaccount_id } = row;
    const old = existing.get(keyOfRecord(row));
    const [asked, before] = [askedBy(row), old?.terms ?? null];
    const terms = before && row.is_automatic ? before : widen(before, asked);
    const record = { workspace_id, email, reason, subaccount_id, id: old?.id ?? row.id, terms };
    return { record, asked, before, effect: effectOf(before, terms) };
  });
  await setTerms(
    sql,
    changes.flatMap(({ record, effect }) => (effect === 'widened' ? record : [])),
  );
  await pin(
    sql,
    rows.flatMap((row) => (row.is_automatic ? [] : (existing.get(keyOfRecord(row)) ?? []))),
  );
  return { created: created.map(toSuppression), changes };
}

export function askedBy({ reason, applies_to, expires_at }: Entry): Reach {
  return { applies_to: applies_to ?? TERMS[reason].applies_to, expires_at: expires_at ?? null };
}

/** With its record's key in the stored form. */
export function placed(draft: SuppressionDraft): PlacedDraft {
  const { subaccount_id = '' } = draft;
  return { ...draft, ...placeOf({ ...draft, recipient: draft.email }), subaccount_id };
}

/** One draft for each record. */
export function strongestOf(drafts: SuppressionDraft[]): PlacedDraft[] {
  const best = new Map<string, PlacedDraft>();
  for (const draft of drafts.map(placed)) {
    const rival = best.get(keyOfRecord(draft));
    if (!rival || outdoes(askedBy(draft), askedBy(rival))) best.set(keyOfRecord(draft), draft);
  }
  return [...best.values()];
}

/** The second inherits from the first, so only an insert has to tell them apart. */
const TABLES: Record<ScopeType, { table: string; key: string }> = {
  workspace: { table: 'suppressions', key: 'workspace_id, email, reason' },
  subaccount: {
    table: 'subaccount_suppressions',
    key: 'workspace_id, email, reason, subaccount_id',
  },
};

async function insertMissing(
  sql: Sql,
  scope: ScopeType,
  rows: (PlacedDraft & { id: string })[],
): Promise<SuppressionRow[]> {
  if (rows.length === 0) return [];
  const { table, key } = TABLES[scope];
  const created = await sql.query<SuppressionRow>(
    `INSERT INTO ${table} (
       workspace_id, id, email, reason, subaccount_id, origin, applies_to, expires_at, is_provisional,
       source_email_id, source_recipient_id, is_automatic, bounced_at, bounce_description,
       source_subaccount_id, is_movable
     )
     SELECT * FROM unnest(
       $1::uuid[], $2::uuid[], $3::text[], $4::text[], $5::text[], $6::text[], $7::text[],
       $8::timestamptz[], $9::boolean[], $10::uuid[], $11::uuid[], $12::boolean[],
       $13::timestamptz[], $14::text[], $15::text[], $16::boolean[]
     ) AS given (workspace_id, id, email, reason, subaccount_id)
     ORDER BY workspace_id, email COLLATE "C", reason, subaccount_id COLLATE "C"
     -- Unlike DO NOTHING, this locks the record that is there.
     ON CONFLICT (${key}) DO UPDATE SET origin = excluded.origin WHERE false
     RETURNING *`,
    columns(
      rows,
      (row) => row.workspace_id,
      (row) => row.id,
      (row) => row.email,
      (row) => row.reason,
      (row) => row.subaccount_id,
      (row) => TERMS[row.reason].origin,
      (row) => askedBy(row).applies_to,
      (row) => row.expires_at,
      (row) => row.is_provisional ?? false,
      (row) => row.source_email_id && uuidOf(row.source_email_id),
      (row) => row.source_recipient_id && uuidOf(row.source_recipient_id),
      (row) => row.is_automatic ?? false,
      (row) => row.bounced_at,
      (row) => row.bounce_description,
      (row) => row.source_subaccount_id,
      (row) => row.is_automatic === true && row.reason !== 'hard_bounce',
    ),
  );
  const isBackfillById = new Map(rows.map(({ id, is_backfill = false }) => [id, is_backfill]));
  for (const isBackfill of [false, true]) {
    const own = created.filter(({ id }) => isBackfillById.get(id) === isBackfill);
    await announce(sql, 'email_suppression.created', own, isBackfill);
  }
  return created;
}

/** No event tells of a record's terms, so nothing is announced. */
export async function setTerms(sql: Sql, records: StoredRecord[]): Promise<void> {
  if (records.length === 0) return;
  await sql.query(
    `UPDATE suppressions old SET (applies_to, expires_at, is_automatic, is_provisional) =
       (given.applies_to, given.expires_at, given.is_liftable, given.is_provisional)
     FROM unnest($1::uuid[], $2::uuid[], $3::text[], $4::timestamptz[], $5::boolean[], $6::boolean[])
       AS given (workspace_id, id, applies_to, expires_at, is_liftable, is_provisional)
     WHERE (old.workspace_id, old.id) = (given.workspace_id, given.id)`,
    columns(
      records,
      ({ workspace_id }) => workspace_id,
      ({ id }) => id,
      ({ terms }) => terms.applies_to,
      ({ terms }) => terms.expires_at,
      ({ terms }) => terms.is_liftable,
      ({ terms }) => terms.is_provisional,
    ),
  );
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
  await announce(sql, 'email_suppression.deleted', rows, isBackfill);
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
