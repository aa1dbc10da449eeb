// What the table of eras tells other code. `era.ts` says what an era is.
import type { Sql } from './database';

/** SQL for the time of the latest restore that is known: one from a dump, or one that was noted. */
export const RESTORED_AT = '(SELECT restored_at FROM era)';

/** In milliseconds since 1970. */
export interface Era {
  beganAt: number;
  /** Zero if no restore is known. */
  restoredAt: number;
}

/** For a restore of the server's files, or a failover, which look like a restart from within. */
export async function markRestored(sql: Sql): Promise<void> {
  await sql.query('UPDATE era SET restored_at = now()');
}

export async function currentEra(sql: Sql): Promise<Era> {
  const [{ began_at, restored_at }] = (await sql.query(
    'SELECT began_at, restored_at FROM era',
  )) as [{ began_at: string; restored_at: string | null }];
  return { beganAt: Date.parse(began_at), restoredAt: restored_at ? Date.parse(restored_at) : 0 };
}
