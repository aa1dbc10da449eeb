// Transactions commit out of order, so neither a sequence nor a timestamp can say what a reader has
// already seen. A snapshot can. Each listed row keeps the id of the transaction that made it, and a
// table's bookmark is a snapshot.
import type { Conditions } from './conditions';
import type { Sql } from './database';
import { pageThrough, type Page, type PageRequest, type Stretch } from './page-through';
import { committedBy, currentSnapshot } from './snapshot';

export interface SortedRows {
  /** A table with a `recorded_xid` column, whose default is `era_xact_id()`. */
  table: string;
  select?: string;
  where: Conditions;
  /** Columns that together are unique. */
  orderBy: string[];
  direction: 'ASC' | 'DESC';
}

/** One page of a table's rows. Its cursors go by the `name`, which by default is the table's. */
// eslint-disable-next-line @typescript-eslint/no-unnecessary-type-parameters -- as in `Sql.query`
export function paginate<Row, Item>(
  sql: Sql,
  list: SortedRows & { name?: string; toItem: (row: Row) => Item },
  request: PageRequest,
): Promise<Page<Item>> {
  return pageThrough(
    {
      name: list.name ?? list.table,
      keyLength: list.orderBy.length,
      bookmark: () => currentSnapshot(sql),
      async read(stretch) {
        const key = list.orderBy.map((column) => `${column}::text`).join(', ');
        const select = `${list.select ?? '*'}, ARRAY[${key}] AS cursor_key`;
        const rows = await readStretch<Row & { cursor_key: string[] }>(
          sql,
          { ...list, select },
          stretch,
        );
        return rows.map((row) => ({ key: row.cursor_key, item: list.toItem(row) }));
      },
    },
    request,
  );
}

export function readStretch<Row>(
  sql: Sql,
  { table, select = '*', where, orderBy, direction }: SortedRows,
  { key, end, since, until, isBackward = false, limit }: Stretch,
): Promise<Row[]> {
  const isAscending = (direction === 'ASC') !== isBackward;
  const comparison = (isAbove: boolean): string =>
    `(${orderBy.join(', ')}) ${isAbove ? '>' : '<'} (${orderBy.map(() => '$?').join(', ')})`;

  let conditions = where
    .and('recorded_xid >= pg_snapshot_xmin($?::pg_snapshot)', since)
    .and(`NOT ${committedBy('recorded_xid')}`, since)
    .and(committedBy('recorded_xid'), until);
  if (key) conditions = conditions.and(comparison(isAscending), ...key);
  if (end) conditions = conditions.and(comparison(!isAscending), ...end);

  return sql.query(
    `SELECT ${select} FROM ${table}
     WHERE ${conditions.text}
     ORDER BY ${orderBy.map((column) => `${column} ${isAscending ? 'ASC' : 'DESC'}`).join(', ')}
     LIMIT ${limit}`,
    conditions.parameters,
  );
}
