import type { Sql } from '@mailtrail/database';
import type { EndpointRow } from '../rules/endpoint';

/** An endpoint with what it takes to send to it. */
export interface Target extends Pick<
  EndpointRow,
  'id' | 'url' | 'status' | 'rate_limit' | 'failures'
> {
  sealed_secrets: Buffer[];
  /** Milliseconds until an attempt may start. */
  held_for: number;
}

/** By UUID. Deleted endpoints are left out. */
export function loadTargets(sql: Sql, ids: string[]): Promise<Target[]> {
  return sql.query(
    `SELECT id, url, status, rate_limit, failures,
       greatest(0, 1000 * date_part('epoch', held_until - now())) AS held_for,
       ARRAY(
         SELECT sealed FROM webhook_secrets
         WHERE endpoint_id = endpoint.id AND expires_at > now()
         ORDER BY expires_at DESC
       ) AS sealed_secrets
     FROM webhook_endpoints endpoint
     WHERE id = ANY($1) AND status <> 'deleted'`,
    [ids],
  );
}

/** Of these degraded endpoints, those whose probe for the next `interval` falls to this process. */
export async function takeProbes(sql: Sql, ids: string[], interval: number): Promise<string[]> {
  if (ids.length === 0) return [];
  const rows = await sql.query<{ id: string }>(
    `UPDATE webhook_endpoints SET held_until = now() + $2 * interval '1 ms'
     WHERE id IN (
       SELECT id FROM webhook_endpoints
       WHERE id = ANY($1) AND (held_until IS NULL OR held_until <= now())
       FOR UPDATE SKIP LOCKED
     )
     RETURNING id`,
    [ids, interval],
  );
  return rows.map(({ id }) => id);
}
