// What the table of eras tells other code. `era.ts` says what an era is.
import type { Sql } from './database';

/** SQL for how many restores the database knows of: those from a dump, and those that were noted. */
export const RESTORES = '(SELECT restores FROM era)';

/** For a restore of the server's files, which looks like a restart from within. */
export async function countRestore(sql: Sql): Promise<void> {
  await sql.query('UPDATE era SET restores = restores + 1');
}

export async function eraBeganAt(sql: Sql): Promise<number> {
  const rows = await sql.query('SELECT began_at FROM era');
  return Date.parse((rows as [{ began_at: string }])[0].began_at);
}
