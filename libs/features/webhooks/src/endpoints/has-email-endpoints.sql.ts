import type { Sql } from '@mailtrail/database';
import type { Reach } from '@mailtrail/events';
import { endpointsWithin } from './lock-endpoint.sql';

/** A paused endpoint counts, since it may be resumed while an import runs. */
export async function hasEmailEndpoints(sql: Sql, reach: Reach): Promise<boolean> {
  const { text, parameters } = endpointsWithin(reach).and(`stream = 'email'`);
  const found = await sql.query(`SELECT FROM webhook_endpoints WHERE ${text} LIMIT 1`, parameters);
  return found.length > 0;
}
