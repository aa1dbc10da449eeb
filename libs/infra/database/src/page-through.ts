// A walk through the pages shows the items that a list had at one moment, and a refresh those that
// it has gained since. A list names a moment by a bookmark, which means nothing to anyone else.
import { CursorError, decodeCursor, encodeCursor, listCursorSchema, type Cursor } from './cursor';
import { DataError } from './failures';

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

/** Consecutive items of a list. */
export interface Stretch {
  /** It starts just past this sort key, or else at the end that its direction sets out from. */
  key?: string[];
  /** It stops short of this sort key. */
  end?: string[];
  /** Bookmarks. It has the items that the list gained after `since`, and by `until`. */
  since?: string;
  until?: string;
  /** It runs against the list's order. */
  isBackward?: boolean;
  limit: number;
}

export interface Keyed<Item> {
  key: string[];
  item: Item;
}

export interface Pageable<Item> {
  /** Ties a cursor to its list. */
  name: string;
  keyLength: number;
  bookmark(): Promise<string>;
  /** Throws `DataError` if it is given a key or a bookmark that it cannot have made. */
  read(stretch: Stretch): Promise<Keyed<Item>[]>;
}

export async function pageThrough<Item>(
  list: Pageable<Item>,
  request: PageRequest,
): Promise<Page<Item>> {
  const given = request.starting_after ?? request.ending_before;
  if (given === undefined) return pageAt(list, { list: list.name }, request.limit, false);

  const parameter = request.starting_after === undefined ? 'ending_before' : 'starting_after';
  const cursor = decodeCursor(listCursorSchema, given);
  const fits = cursor?.key === undefined || cursor.key.length === list.keyLength;
  if (cursor?.list !== list.name || !fits) throw new CursorError(parameter);
  try {
    const isBackward = parameter === 'ending_before' && !cursor.isRefresh;
    return await pageAt(list, cursor, request.limit, isBackward);
  } catch (error) {
    throw error instanceof DataError ? new CursorError(parameter) : error;
  }
}

async function pageAt<Item>(
  list: Pageable<Item>,
  cursor: Cursor,
  limit: number,
  isBackward: boolean,
): Promise<Page<Item>> {
  const until = cursor.until ?? (await list.bookmark());
  const found = await list.read({
    key: cursor.key,
    since: cursor.since,
    until,
    isBackward,
    limit: limit + 1,
  });
  const caughtUp: Cursor = { list: cursor.list, since: until, isRefresh: true };

  const rows = found.slice(0, limit);
  if (isBackward) rows.reverse();
  const [first, last] = [rows[0], rows.at(-1)];
  if (!first || !last) {
    // The rest of an unfinished refresh has been deleted. An empty page would strand its reader.
    if (cursor.isRefresh && cursor.until) return pageAt(list, caughtUp, limit, false);
    return { data: [], next_cursor: null, prev_cursor: null, refresh_cursor: null };
  }

  const hasMore = found.length > limit;
  const hasNext = isBackward || hasMore;
  const hasPrevious = isBackward ? hasMore : cursor.key !== undefined;
  const at = ({ key }: Keyed<Item>): Cursor => ({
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
