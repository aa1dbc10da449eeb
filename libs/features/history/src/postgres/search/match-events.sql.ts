import { inWorkspace, type Conditions, type Sql } from '@mailtrail/database';
import { uuidOf, type Reach } from '@mailtrail/events';
import { INITIAL_SUFFIX } from '../../rules/search/result-types';
import type { Filters } from '../../rules/search/search-request';
import { isKept } from '../periods/periods.sql';
import { isOfSubaccount } from '../read/within-reach.sql';
import { allOf, narrowed } from './clauses';
import { clauseOn, uuidsAmong } from './filters.sql';

/** Up to this many messages or recipients are looked up first, and their events then by key. */
const FEW = 2000;

const OWNERS = {
  messages: { key: 'id AS email_id', join: 'id = event.email_id' },
  recipients: {
    key: 'email_id, id AS recipient_id',
    join: 'email_id = event.email_id AND id = event.recipient_id',
  },
};

export interface Search extends Reach {
  from: string;
  to: string;
  filters: Filters;
}

/** The conditions on `event` of a search, short of the choice among an event's results. */
export async function matchEvents(sql: Sql, search: Search): Promise<Conditions> {
  const { workspaceId, from, to, filters } = search;
  const ids = filters.event_ids?.map((id) => id.replace(INITIAL_SUFFIX, ''));
  let conditions = narrowed(inWorkspace(workspaceId), clauseOn('events', workspaceId, filters))
    .and('occurred_at >= $? AND occurred_at < $? AND result_type IS NOT NULL', from, to)
    .and('id = ANY($?)', ids && uuidsAmong(ids, 'ev'))
    .and(isKept('event'));
  for (const table of ['messages', 'recipients'] as const) {
    conditions = await narrowBy(sql, table, search, conditions);
  }
  return conditions;
}

/**
 * The planner cannot tell how rare a keyword is across partitions, and with a wrong guess reads
 * every event for a handful of results. So this finds out, and hands it the answer.
 */
async function narrowBy(
  sql: Sql,
  table: keyof typeof OWNERS,
  { workspaceId, subaccountId, filters }: Search,
  conditions: Conditions,
): Promise<Conditions> {
  const clause = allOf([
    clauseOn(table, workspaceId, filters),
    table === 'messages' ? isOfSubaccount(subaccountId) : undefined,
  ]);
  if (!clause) return conditions;

  const where = inWorkspace(workspaceId).and(...clause);
  const owners = await sql.query<{ period: number; email_id: string; recipient_id?: string }>(
    `WITH found AS MATERIALIZED (SELECT period, ${OWNERS[table].key} FROM ${table} WHERE ${where.text})
     SELECT * FROM found LIMIT ${FEW + 1}`,
    where.parameters,
  );
  if (owners.length > FEW) {
    return conditions.and(
      `EXISTS (SELECT FROM ${table} WHERE ${OWNERS[table].join} AND workspace_id = $? AND ${clause[0]})`,
      uuidOf(workspaceId),
      ...clause.slice(1),
    );
  }

  const each = (column: keyof (typeof owners)[number]): unknown[] => [
    ...new Set(owners.map((owner) => owner[column])),
  ];
  return (
    conditions
      .and('period = ANY($?) AND email_id = ANY($?)', each('period'), each('email_id'))
      // IS TRUE keeps it out of the index scan, which would try every pair from the two lists.
      .and(
        '(recipient_id = ANY($?)) IS TRUE',
        table === 'recipients' ? each('recipient_id') : undefined,
      )
  );
}
