import { inTransaction, type Database, type Sql } from './database';
import { readInBatches } from './read-in-batches';
import { retryConflicts } from './retry-conflicts';

/** Runs a query once, and does some work for each batch of its rows in a transaction of its own. */
// eslint-disable-next-line @typescript-eslint/no-unnecessary-type-parameters -- as in `Sql.query`
export async function sumOverBatches<Row>(
  database: Database,
  { text, parameters, size }: { text: string; parameters: unknown[]; size: number },
  work: (sql: Sql, rows: Row[]) => Promise<number>,
): Promise<number> {
  const session = database.session();
  try {
    let sum = 0;
    for await (const rows of readInBatches<Row>(session, size, text, parameters))
      sum += await retryConflicts(() => inTransaction(session, (sql) => work(sql, rows)));
    return sum;
  } finally {
    await session.release();
  }
}
