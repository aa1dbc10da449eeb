import { committedBy, type Conditions, type Sql } from '@mailtrail/database';
import type { EmailEventType } from '@mailtrail/events';
import type { Hit } from '../../rules/search/result-row';
import { DEFAULT_TYPES, INITIAL_SUFFIX } from '../../rules/search/result-types';
import type { Filters } from '../../rules/search/search-request';
import { uuidsAmong } from './filters.sql';

/** Up to this many results are found and then sorted. More are read in the order of the time index. */
const SORTABLE = 5000;

/** Where a result sorts: newest first by all of these. */
type Position = [
  occurred_at: string,
  type: EmailEventType,
  id: string,
  recipient_id: string,
  is_initial: boolean,
];

interface SearchStretch {
  snapshot: string;
  total: number;
  /** It starts just past this, or at the end that its direction sets out from. */
  past?: Position;
  isBackward: boolean;
  limit: number;
}

const ORDER = ['occurred_at', 'type', 'id', 'recipient_id', 'is_initial'];

export function positionOf(hit: Hit): Position {
  return [hit.occurred_at, hit.type, hit.id, hit.recipient_id, hit.is_initial];
}

/** The one version of each event that a snapshot shows. */
export function asOf(conditions: Conditions, snapshot: string): Conditions {
  return conditions
    .and(committedBy('coalesce(revised_xid, recorded_xid)'), snapshot)
    .and(`superseded_xid IS NULL OR NOT ${committedBy('superseded_xid')}`, snapshot);
}

export async function countResults(
  sql: Sql,
  matching: Conditions,
  filters: Filters,
): Promise<number> {
  const { where, plain, initial } = choose(matching, filters);
  const [row] = await sql.query<{ total: string }>(
    `SELECT count(*) FILTER (WHERE ${plain}) + count(*) FILTER (WHERE ${initial}) AS total
     FROM events event WHERE ${where.text}`,
    where.parameters,
  );
  return Number(row?.total);
}

/** In the order of the walk, which is oldest first when it goes backward. */
export function findResults(
  sql: Sql,
  matching: Conditions,
  filters: Filters,
  { snapshot, total, past, isBackward, limit }: SearchStretch,
): Promise<Hit[]> {
  const [beyond, direction] = isBackward ? ['>', 'ASC'] : ['<', 'DESC'];
  const { where, plain, initial } = choose(
    asOf(matching, snapshot).and(`occurred_at ${beyond}= $?`, past?.[0]),
    filters,
  );
  const position = past?.map((_, index) => `$${where.parameters.length + index + 1}`).join(', ');
  return sql.query(
    `WITH matched AS ${total <= SORTABLE ? '' : 'NOT'} MATERIALIZED (
       SELECT email_id, recipient_id, id, occurred_at, type, result_type, initial_type
       FROM event_versions event WHERE ${where.text}
     )
     SELECT email_id, recipient_id, id, occurred_at, type, is_initial, shown_as
     FROM matched, LATERAL (
       VALUES (false, result_type, ${plain}), (true, initial_type, ${initial})
     ) AS result (is_initial, shown_as, is_wanted)
     WHERE is_wanted ${position ? `AND (${ORDER.join(', ')}) ${beyond} (${position})` : ''}
     ORDER BY ${ORDER.map((column) => `${column} ${direction}`).join(', ')}
     LIMIT ${limit}`,
    [...where.parameters, ...(past ?? [])],
  );
}

/** Says when an event's plain and its initial result are wanted, and keeps the events with either. */
function choose(
  matching: Conditions,
  { events = [...DEFAULT_TYPES], event_ids: ids }: Filters,
): { where: Conditions; plain: string; initial: string } {
  const next = (offset: number): string => `$${matching.parameters.length + offset}`;
  const plain = `result_type = ANY(${next(1)})${ids ? ` AND id = ANY(${next(2)})` : ''}`;
  const initial = `initial_type = ANY(${next(1)})${ids ? ` AND id = ANY(${next(3)})` : ''}`;
  const lists = ids && [
    ids,
    ids.filter((id) => id.endsWith(INITIAL_SUFFIX)).map((id) => id.replace(INITIAL_SUFFIX, '')),
  ];
  const uuids = lists?.map((list) => uuidsAmong(list, 'ev')) ?? [];
  return { where: matching.and(`${plain} OR ${initial}`, events, ...uuids), plain, initial };
}
