import {
  currentSnapshot,
  CursorError,
  DataError,
  encodeCursor,
  TimedReads,
  type Asker,
  type Sql,
} from '@mailtrail/database';
import type { Reach } from '@mailtrail/events';
import type { Hit } from '../../rules/search/result-row';
import type { Result } from '../../rules/search/result-schema';
import type { SearchPage, SearchRequest } from '../../rules/search/search-request';
import { toResult } from '../../rules/search/to-result';
import { countResults, findResults, positionOf } from './find-results.sql';
import { loadResults } from './load-results.sql';
import { matchEvents } from './match-events.sql';
import { fingerprint, readCursor, type SearchCursor } from './search-cursor';

const MINUTE = 60_000;
const DAY = 86_400_000;
/** Results in memory at once. One can carry tens of kilobytes of tags and metadata. */
const CHUNK = 250;

export async function searchEvents(
  reads: TimedReads,
  asker: Asker & Reach,
  request: SearchRequest,
): Promise<SearchPage> {
  const { cursor, hits, hasMore } = await reads
    .run(asker, (sql) => findPage(sql, asker, request))
    .catch((error: unknown) => {
      throw request.cursor && error instanceof DataError ? new CursorError('cursor') : error;
    });
  return {
    total: cursor.total,
    cursors: cursorsAround(cursor, hits, hasMore),
    results: load(reads, { ...asker, isUnderWay: true }, hits, cursor.snapshot),
  };
}

async function* load(
  reads: TimedReads,
  asker: Asker,
  hits: Hit[],
  snapshot: string,
): AsyncIterable<Result[]> {
  for (let start = 0; start < hits.length; start += CHUNK) {
    const chunk = hits.slice(start, start + CHUNK);
    const rows = await reads.run(asker, (sql) =>
      loadResults(sql, asker.workspaceId, chunk, snapshot),
    );
    yield rows.map(toResult);
  }
}

async function findPage(
  sql: Sql,
  { workspaceId, subaccountId }: Reach,
  { filters, perPage, ...request }: SearchRequest,
): Promise<{ cursor: SearchCursor; hits: Hit[]; hasMore: boolean }> {
  // A cursor holds a count, so it is good only within the reach that it was given to.
  const owner = subaccountId === undefined ? workspaceId : [workspaceId, subaccountId];
  const mark = fingerprint(owner, request.from, request.to, Object.entries(filters).sort());
  const given = request.cursor === undefined ? undefined : readCursor(request.cursor, mark);
  const from = given?.from ?? request.from ?? new Date(Date.now() - DAY).toISOString();
  const to = given?.to ?? request.to ?? new Date(Date.now() - MINUTE).toISOString();

  const matching = await matchEvents(sql, { workspaceId, subaccountId, from, to, filters });
  const cursor = given ?? {
    filters: mark,
    from,
    to,
    snapshot: await currentSnapshot(sql),
    total: await countResults(sql, matching, filters),
    isBackward: false,
  };
  if (cursor.total === 0) return { cursor, hits: [], hasMore: false };

  // The last page is read from the far end, and holds what a walk from the first would leave for it.
  const isLast = cursor.isBackward && !cursor.past;
  const size = (isLast && cursor.total % perPage) || perPage;
  const found = await findResults(sql, matching, filters, { ...cursor, limit: size + 1 });
  const hits = found.slice(0, size);
  return { cursor, hits: cursor.isBackward ? hits.reverse() : hits, hasMore: found.length > size };
}

function cursorsAround(cursor: SearchCursor, hits: Hit[], hasMore: boolean): SearchPage['cursors'] {
  const isUnderWay = cursor.past !== undefined;
  if (!hasMore && !isUnderWay) return {};

  const [hasPrevious, hasNext] = cursor.isBackward ? [hasMore, isUnderWay] : [isUnderWay, hasMore];
  const [first, last] = [hits[0], hits.at(-1)];
  const heading = (isBackward: boolean, hit?: Hit): string =>
    encodeCursor({ ...cursor, isBackward, past: hit && positionOf(hit) });
  return {
    first: heading(false),
    ...(hasPrevious && first && { previous: heading(true, first) }),
    ...(hasNext && last && { next: heading(false, last) }),
    last: heading(true),
  };
}
