import type { Sql } from './database';

/** The one clock that all services share. */
export async function databaseTime(sql: Sql): Promise<string> {
  const [{ now }] = (await sql.query('SELECT now()')) as [{ now: string }];
  return now;
}
