import {
  Conditions,
  currentSnapshot,
  paginate,
  readStretch,
  type Asker,
  type PageRequest,
  type SortedRows,
  type Sql,
  type TimedReads,
} from '@mailtrail/database';
import { uuidOf, type Reach } from '@mailtrail/events';
import type { FoundRecipients } from '../../history-store';
import { toFoundRecipient } from '../../rules/finding/found-recipient';
import type { RecipientFilter } from '../../rules/finding/recipient-filter';
import type { FoundRecipient } from '../../rules/finding/schemas';
import { StillIndexingError } from '../../rules/finding/still-indexing-error';
import { loadViews } from '../read/load-views.sql';
import { isBehind } from '../rebuild/catch-up.sql';
import { matchRecipients, type Matching } from './match-recipients.sql';

/** Up to this many matches are found and then sorted. More are read in the order of the time index. */
const SORTABLE = 5000;
/** Each step of a scan may have to find all matches again, so it takes many keys. */
const KEYS_AT_ONCE = 25_000;
/** One row can carry tens of kilobytes of tags and metadata. */
const ROWS_AT_ONCE = 500;

const ORDER = ['accepted_at', 'email_id', 'id'];

type Key = Record<'accepted_at' | 'email_id' | 'id', string>;

export async function findRecipients(
  sql: Sql,
  reach: Reach,
  filter: RecipientFilter,
  request: PageRequest,
): Promise<FoundRecipients> {
  const { workspaceId } = reach;
  const matching = await matchRecipients(sql, reach, filter);
  const [{ total }] = (await sql.query(
    `SELECT count(*)::float8 AS total FROM recipients r WHERE ${matching.where.text}`,
    matching.where.parameters,
  )) as [{ total: number }];
  const list = newestFirst(matching, total > SORTABLE);
  const page = await paginate(sql, { ...list, name: 'found', toItem: (key: Key) => key }, request);
  return {
    ...page,
    data: await load(sql, workspaceId, page.data),
    total_count: total,
    is_indexing: await isBehind(sql, workspaceId),
  };
}

/** Holds no connection between two batches. */
export async function* scanRecipients(
  reads: TimedReads,
  asker: Asker & Reach,
  filter: RecipientFilter,
): AsyncGenerator<FoundRecipient[]> {
  const { workspaceId } = asker;
  const underWay = { ...asker, isUnderWay: true };
  const until = await reads.run(asker, async (sql) => {
    if (await isBehind(sql, workspaceId)) throw new StillIndexingError();
    return currentSnapshot(sql);
  });
  let last: Key | undefined;
  do {
    const key = last && [last.accepted_at, last.email_id, last.id];
    const keys = await reads.run(underWay, async (sql) => {
      const list = newestFirst(await matchRecipients(sql, asker, filter), true);
      return readStretch<Key>(sql, list, { key, until, limit: KEYS_AT_ONCE });
    });
    for (let start = 0; start < keys.length; start += ROWS_AT_ONCE) {
      const some = keys.slice(start, start + ROWS_AT_ONCE);
      yield await reads.run(underWay, (sql) => load(sql, workspaceId, some));
    }
    last = keys[KEYS_AT_ONCE - 1];
  } while (last);
}

/**
 * A walk down the time index stops at the first full page. But matches can all be old, and then it
 * tests every newer recipient first, which is bearable only if their own rows decide.
 */
function newestFirst({ where, isByRow }: Matching, areMany: boolean): SortedRows {
  const sorted = { select: ORDER.join(', '), orderBy: ORDER, direction: 'DESC' } as const;
  if (isByRow && areMany) return { ...sorted, table: 'recipients r', where };
  return {
    ...sorted,
    table: `(SELECT ${sorted.select}, recorded_xid FROM recipients r WHERE ${where.text} OFFSET 0) matched`,
    where: new Conditions([], where.parameters),
  };
}

function load(sql: Sql, workspaceId: string, keys: Key[]): Promise<FoundRecipient[]> {
  return loadViews(sql, uuidOf(workspaceId), keys, toFoundRecipient);
}
