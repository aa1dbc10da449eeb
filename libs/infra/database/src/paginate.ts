// Transactions commit out of order, so neither a sequence nor a timestamp can say what a reader has
// already seen. A snapshot can. Each listed row keeps the id of the transaction that made it; a walk
// through the pages shows the rows of one snapshot, and a refresh those committed since.
import type { Conditions } from './conditions';
import { CursorError, decodeCursor, encodeCursor, listCursorSchema, type Cursor } from './cursor';
import type { Sql } from './database';
import { DataError } from './failures';
import { committedBy, currentSnapshot } from './snapshot';

export interface PageRequest {
  limit: number;
  starting_after?: string;
  ending_before?: string;
}

export interface Page<Item> {
  data: Item[];
  next_cursor: string | null;
  prev_cursor: string | null;
  refresh_cursor: string | null;
}

export interface List<Row, Item> {
  /** A table with a `recorded_xid` column. */
  table: string;
  select?: string;
  where: Conditions;
  /** Columns that together are unique. */
  orderBy: string[];
  direction: 'ASC' | 'DESC';
  toItem: (row: Row) => Item;
  /** Rows of another table to sort in among these. The sort columns of both must read as text. */
  mergedWith?: List<never, Item>;
}

type Keyed<Row> = Row & { cursor_key: string[] };

interface Found<Item> {
  key: string[];
  /** Compares as the database sorts. */
  order: string;
  item: Item;
}

export async function paginate<Row, Item>(
  sql: Sql,
  list: List<Row, Item>,
  request: PageRequest,
): Promise<Page<Item>> {
  const given = request.starting_after ?? request.ending_before;
  if (given === undefined) return pageAt(sql, list, { list: list.table }, request.limit, false);

  const parameter = request.starting_after === undefined ? 'ending_before' : 'starting_after';
  const cursor = decodeCursor(listCursorSchema, given);
  const fits = cursor?.key === undefined || cursor.key.length === list.orderBy.length;
  if (cursor?.list !== list.table || !fits) throw new CursorError(parameter);
  try {
    const isBackward = parameter === 'ending_before' && !cursor.isRefresh;
    return await pageAt(sql, list, cursor, request.limit, isBackward);
  } catch (error) {
    throw error instanceof DataError ? new CursorError(parameter) : error;
  }
}

async function pageAt<Row, Item>(
  sql: Sql,
  list: List<Row, Item>,
  cursor: Cursor,
  limit: number,
  isBackward: boolean,
): Promise<Page<Item>> {
  const until = cursor.until ?? (await currentSnapshot(sql));
  const found = await find(sql, list, { ...cursor, until }, limit + 1, isBackward);
  const caughtUp: Cursor = { list: cursor.list, since: until, isRefresh: true };

  const rows = found.slice(0, limit);
  if (isBackward) rows.reverse();
  const [first, last] = [rows[0], rows.at(-1)];
  if (!first || !last) {
    // The rest of an unfinished refresh has been deleted. An empty page would strand its reader.
    if (cursor.isRefresh && cursor.until) return pageAt(sql, list, caughtUp, limit, false);
    return { data: [], next_cursor: null, prev_cursor: null, refresh_cursor: null };
  }

  const hasMore = found.length > limit;
  const hasNext = isBackward || hasMore;
  const hasPrevious = isBackward ? hasMore : cursor.key !== undefined;
  const at = ({ key }: Found<Item>): Cursor => ({
    list: cursor.list,
    key,
    since: cursor.since,
    until,
  });
  // A refresh that found more than a page goes on where it stopped, so polling alone misses nothing.
  const refresh = cursor.since && hasNext ? { ...at(last), isRefresh: true } : caughtUp;
  return {
    data: rows.map(({ item }) => item),
    next_cursor: hasNext ? encodeCursor(at(last)) : null,
    prev_cursor: hasPrevious ? encodeCursor(at(first)) : null,
    refresh_cursor: encodeCursor(refresh),
  };
}

async function find<Row, Item>(
  sql: Sql,
  list: List<Row, Item>,
  cursor: Cursor,
  limit: number,
  isBackward: boolean,
): Promise<Found<Item>[]> {
  const { orderBy, direction, mergedWith: other } = list;
  const found = (await fetchRows(sql, list, cursor, limit, isBackward)).map((row) => ({
    key: row.cursor_key,
    order: orderBy.map((column) => String(row[column as keyof Row])).join(' '),
    item: list.toItem(row),
  }));
  if (!other) return found;

  // Past the end of a full page there is no need to look, however few of the other's rows match.
  const isAscending = (direction === 'ASC') !== isBackward;
  const end = found[limit - 1]?.key;
  const where = end ? beyond(other.where, other.orderBy, end, !isAscending) : other.where;
  return [...found, ...(await find(sql, { ...other, where }, cursor, limit, isBackward))]
    .sort((a, b) => (a.order < b.order === isAscending ? -1 : 1))
    .slice(0, limit);
}

function beyond(where: Conditions, orderBy: string[], key: string[], isUp: boolean): Conditions {
  const values = key.map(() => '$?').join(', ');
  return where.and(`(${orderBy.join(', ')}) ${isUp ? '>' : '<'} (${values})`, ...key);
}

function fetchRows<Row, Item>(
  sql: Sql,
  { table, select = '*', where, orderBy, direction }: List<Row, Item>,
  { key, since, until }: Cursor,
  limit: number,
  isBackward: boolean,
): Promise<Keyed<Row>[]> {
  const isAscending = (direction === 'ASC') !== isBackward;
  let conditions = since
    ? where
        .and('recorded_xid >= pg_snapshot_xmin($?::pg_snapshot)', since)
        .and('NOT pg_visible_in_snapshot(recorded_xid, $?)', since)
        .and('pg_visible_in_snapshot(recorded_xid, $?)', until)
    : where.and(committedBy('recorded_xid'), until);
  if (key) {
    conditions = beyond(conditions, orderBy, key, isAscending);
  }

  return sql.query(
    `SELECT ${select}, ARRAY[${orderBy.map((column) => `${column}::text`).join(', ')}] AS cursor_key
     FROM ${table}
     WHERE ${conditions.text}
     ORDER BY ${orderBy.map((column) => `${column} ${isAscending ? 'ASC' : 'DESC'}`).join(', ')}
     LIMIT ${limit}`,
    conditions.parameters,
  );
}
