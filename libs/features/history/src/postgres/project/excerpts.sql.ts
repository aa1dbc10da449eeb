import { columns, type Sql } from '@mailtrail/database';
import { EMAIL_EVENT_TYPES } from '@mailtrail/events';
import type { Spot } from '../../rules/fold/known-message';
import { lengthOf } from '../../rules/fold/long-timelines';
import { RECURRING } from '../../rules/recurring';
import type { RecipientRow } from '../../rules/rows';
import type { SearchableEvent } from '../../rules/search/searchable';
import { partitionOf } from '../periods/partitions.sql';

/** The index `events_long` has the events of long timelines by recipient, type, this and time. */
const KIND = 'event_kind(told_by, is_restored, detail)';
const SINGULAR = EMAIL_EVENT_TYPES.filter((type) => !(type in RECURRING));
/** The `told_by` of an event that a copy of the first release has stored during an upgrade. */
const UNMARKED = '00000000-0000-0000-0000-000000000000';

interface Kind {
  type: string;
  kind: string;
}

/** See `StoredHistory.loadExcerpt`. Each event costs one descent of an index. */
export async function loadExcerpt(
  sql: Sql,
  recipient: RecipientRow,
  period: number,
  around: Spot[] | undefined,
): Promise<SearchableEvent[]> {
  const events = partitionOf('events', period);
  const key = [recipient.workspace_id, recipient.email_id, recipient.id];
  // This keeps the planner from the indexes by workspace, which look best for a workspace that is new.
  const inWorkspace = 'workspace_id IS NOT DISTINCT FROM $1';
  const isOwn = `(email_id, recipient_id) = ($2, $3) AND ${inWorkspace}`;
  const inOrder = 'ORDER BY occurred_at, type, id';
  const indexed = `${events} WHERE told_by IS NOT NULL AND recipient_id = $3 AND ${inWorkspace}`;

  const kinds = around ? await kindsIn(sql, events, recipient) : [];
  if (!around || kinds.length === 0 || kinds.length * around.length > lengthOf(recipient)) {
    return sql.query(`SELECT * FROM ${events} WHERE ${isOwn} ${inOrder}`, key);
  }

  const nearest = (condition: string, direction: string): string =>
    `(SELECT id FROM ${indexed} AND type = kinds.type AND ${KIND} = kinds.kind AND ${condition}
      ORDER BY occurred_at ${direction}, id ${direction} LIMIT 1)`;
  const byId = (id: string): string =>
    `LATERAL (SELECT * FROM ${events} WHERE ${isOwn} AND id = ${id} OFFSET 0)`;
  const excerpt = await sql.query<SearchableEvent>(
    `WITH kinds AS (SELECT * FROM unnest($4::email_event_type[], $5::bigint[]) AS kinds (type, kind)),
     given AS (SELECT * FROM unnest($6::uuid[], $7::timestamptz[]) AS given (id, occurred_at)),
     spots AS (
       SELECT * FROM given
       UNION SELECT stored.id, stored.occurred_at FROM given, ${byId('given.id')} stored
     ),
     wanted AS (
       SELECT id FROM given
       UNION SELECT id FROM ${indexed} AND type = ANY ($8)
       UNION SELECT ends.id FROM kinds,
         LATERAL (${nearest('true', 'ASC')} UNION ALL ${nearest('true', 'DESC')}) ends
       UNION SELECT next.id FROM kinds, spots, LATERAL (
         ${nearest('(occurred_at, id) > (spots.occurred_at, spots.id)', 'ASC')} UNION ALL
         ${nearest('(occurred_at, id) < (spots.occurred_at, spots.id)', 'DESC')}
       ) next
     )
     SELECT * FROM (SELECT found.* FROM wanted, ${byId('wanted.id')} found) excerpt ${inOrder}`,
    [
      ...key,
      ...columns(
        kinds,
        ({ type }) => type,
        ({ kind }) => kind,
      ),
      ...columns(
        around,
        ({ id }) => id,
        (spot) => spot.occurred_at,
      ),
      SINGULAR,
    ],
  );
  // Such a copy may have made the timeline long, and then the index lacks its earlier events.
  const isIndexed = excerpt.every(({ told_by }) => told_by !== UNMARKED);
  return isIndexed ? excerpt : loadExcerpt(sql, recipient, period, undefined);
}

/** Steps from each kind to the next, and so passes over all that are of one kind. */
function kindsIn(sql: Sql, events: string, { id }: RecipientRow): Promise<Kind[]> {
  const first = (condition: string): string =>
    `SELECT ${KIND} AS kind FROM ${events}
     WHERE told_by IS NOT NULL AND recipient_id = $1 AND type = known.type AND ${condition}
     ORDER BY ${KIND} LIMIT 1`;
  return sql.query(
    `WITH RECURSIVE kinds AS (
       SELECT known.type, found.kind
       FROM unnest($2::email_event_type[]) AS known (type), LATERAL (${first('true')}) found
       UNION ALL
       SELECT known.type, found.kind FROM kinds known, LATERAL (${first(`${KIND} > known.kind`)}) found
     )
     SELECT * FROM kinds`,
    [id, Object.keys(RECURRING)],
  );
}
