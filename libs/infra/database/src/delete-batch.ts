import type { Sql } from './database';

export interface Deletion {
  table: string;
  /** A condition, in which the row is also known as `old`. It may end in an ORDER BY. */
  where: string;
  parameters?: unknown[];
  limit: number;
}

/**
 * Deletes up to `limit` rows, so that it holds no lock for long, and passes by those that another
 * copy has locked. Answers true if there may be more.
 */
export async function deleteBatch(
  sql: Sql,
  { table, where, parameters, limit }: Deletion,
): Promise<boolean> {
  const rows = `SELECT ctid FROM ${table} old WHERE ${where} LIMIT ${limit} FOR UPDATE SKIP LOCKED`;
  return (await deleteRows(sql, table, rows, parameters)) === limit;
}

/** Deletes the rows whose `ctid` a query gives, and says how many. The table has no partitions. */
export async function deleteRows(
  sql: Sql,
  table: string,
  query: string,
  parameters?: unknown[],
): Promise<number> {
  const [{ count }] = (await sql.query(
    `WITH deleted AS (DELETE FROM ${table} WHERE ctid = ANY (ARRAY(${query})) RETURNING 1)
     SELECT count(*)::int FROM deleted`,
    parameters,
  )) as [{ count: number }];
  return count;
}
