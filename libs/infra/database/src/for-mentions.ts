import type { ErasedAddress, ErasureBatch } from '@mailtrail/events';
import { inTransaction, type Database, type Sql } from './database';
import { readInBatches } from './read-in-batches';
import { retryConflicts } from './retry-conflicts';

/** Where to look for addresses. */
export interface Searched {
  /** A query whose rows have the columns `text`, to look in, and `key`, which must be comparable. */
  query: string;
  parameters: unknown[];
  /** How many keys one transaction takes at most. */
  size: number;
}

/** The form of a text that an address's `hint` is for. */
const HINTED = `replace(replace(lower(text COLLATE "C"), '%40', '@'), '=', '@')`;

/**
 * Runs a query once for all of a batch's addresses, and does some work on the keys that may mention
 * each. `work` gives the number of rows that it changed, which is counted. Gives their sum.
 */
// eslint-disable-next-line @typescript-eslint/no-unnecessary-type-parameters -- as in `Sql.query`
export async function forMentions<Key>(
  database: Database,
  batch: ErasureBatch,
  { query, parameters, size }: Searched,
  work: (sql: Sql, address: ErasedAddress, keys: Key[]) => Promise<number>,
): Promise<number> {
  const hints = `$${parameters.length + 1}::text[]`;
  // Each OFFSET keeps PostgreSQL from working out a row's text again for each hint.
  const suspects = `
    SELECT DISTINCT position::int, key
    FROM (
      SELECT * FROM (SELECT key, ${HINTED} AS text FROM (${query}) searched OFFSET 0) hinted
      WHERE text LIKE ANY (${hints}) OFFSET 0
    ) suspect JOIN unnest(${hints}) WITH ORDINALITY AS given (hint, position) ON text LIKE hint
    ORDER BY position`;
  const given = [...parameters, batch.addresses.map(({ hint }) => hint)];

  const session = database.session();
  try {
    let sum = 0;
    for await (const rows of readInBatches<{ position: number; key: Key }>(
      session,
      size,
      suspects,
      given,
    )) {
      for (const [index, address] of batch.addresses.entries()) {
        const keys = rows.filter(({ position }) => position === index + 1).map(({ key }) => key);
        if (keys.length === 0) continue;
        const changed = await retryConflicts(() =>
          inTransaction(session, (sql) => work(sql, address, keys)),
        );
        batch.count(address, changed);
        sum += changed;
      }
    }
    return sum;
  } finally {
    await session.release();
  }
}
