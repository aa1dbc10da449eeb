import { columns, type Sql } from '@mailtrail/database';
import type { RecipientKey, StoredRecipient } from '../../rules/fold/known-message';
import { isLong } from '../../rules/fold/long-timelines';
import type { LegRow } from '../../rules/rows';
import type { SearchableEvent, SearchableRecipient } from '../../rules/search/searchable';

export type PlacedRecipient = RecipientKey & { period: number };

const [LOWEST, HIGHEST] = ['0', 'f'].map((digit) => `'${digit.repeat(32)}'`);

/** A long timeline comes with no events. */
export async function loadRecipients(
  sql: Sql,
  keys: PlacedRecipient[],
): Promise<StoredRecipient[]> {
  return withTimelines(sql, await loadRecipientRows(sql, keys), { areLongLeftOut: true });
}

/** Those that exist, in the order of their keys. */
export async function loadRecipientRows(
  sql: Sql,
  keys: PlacedRecipient[],
): Promise<(SearchableRecipient & { period: number })[]> {
  const rows = await rowsOf<SearchableRecipient & { period: number }>(sql, 'recipients', keys);
  return rows.sort((a, b) => a.place - b.place);
}

/** Completes the rows of some recipients with their events and legs. */
export async function withTimelines(
  sql: Sql,
  rows: (SearchableRecipient & { period: number })[],
  { eventsWhere = 'true', areLongLeftOut = false } = {},
): Promise<StoredRecipient[]> {
  const recipients = rows.map((row): StoredRecipient => ({ row, events: [], legs: [] }));
  const events = `AND ${eventsWhere} ORDER BY occurred_at, type, id`;
  const isRead = (row: SearchableRecipient): boolean => !(areLongLeftOut && isLong(row));
  const told = recipients.filter(({ row }) => isRead(row));
  for (const event of await rowsOf<SearchableEvent>(sql, 'events', rows.filter(isRead), events)) {
    told[event.place - 1]?.events.push(event);
  }
  for (const leg of await rowsOf<LegRow>(sql, 'legs', rows)) {
    recipients[leg.place - 1]?.legs.push(leg);
  }
  return recipients;
}

/** `place` is that of the row's key, counted from 1. */
async function rowsOf<Row>(
  sql: Sql,
  table: string,
  keys: PlacedRecipient[],
  rest = '',
): Promise<(Row & { place: number })[]> {
  if (keys.length === 0) return [];
  // OFFSET 0 makes it one look-up for each key, in the one partition that the key names.
  return sql.query(
    `SELECT place::int, found.*
     FROM unnest($1::uuid[], $2::uuid[], $3::int[], $4::uuid[])
         WITH ORDINALITY AS named (workspace_id, email_id, period, id, place),
       LATERAL (
         SELECT * FROM ${table}
         WHERE (workspace_id, email_id, period) = (named.workspace_id, named.email_id, named.period)
           AND ${table === 'recipients' ? 'id' : 'recipient_id'}
             BETWEEN coalesce(named.id, ${LOWEST}) AND coalesce(named.id, ${HIGHEST})
           ${rest}
         OFFSET 0
       ) found`,
    columns(
      keys,
      (key) => key.workspace_id,
      (key) => key.email_id,
      (key) => key.period,
      (key) => key.id,
    ),
  );
}
