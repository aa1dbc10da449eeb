import type { Sql } from '@mailtrail/database';
import { addressKey, idOf, uuidOf } from '@mailtrail/events';
import { ANY_SMTP_HOST } from '@mailtrail/lifecycle';
import type { Proof } from '../../history-store';

const OWN_EVENTS = `events e WHERE (e.workspace_id, e.period, e.email_id, e.recipient_id)
  = (r.workspace_id, r.period, r.email_id, r.id)`;

export async function findProofs(
  sql: Sql,
  workspaceId: string,
  addresses: string[],
): Promise<(Proof | undefined)[]> {
  if (addresses.length === 0) return [];
  const rows = await sql.query<{ id: string | null; delivered_at: string }>(
    `SELECT found.* FROM unnest($2::text[]) WITH ORDINALITY AS asked (key, place)
     LEFT JOIN LATERAL (
       SELECT delivery.id, r.delivered_at
       FROM (
         SELECT * FROM recipients
         WHERE workspace_id = $1 AND address_key = key AND delivered_at IS NOT NULL
         ORDER BY delivered_at DESC, id OFFSET 0
       ) r, LATERAL (
         SELECT e.id FROM ${OWN_EVENTS} AND type = 'email.delivered'
           AND detail -> 'is_to_relay' IS DISTINCT FROM 'true'
           AND coalesce(detail ->> 'remote_host', '') !~* $3
         ORDER BY occurred_at, e.id LIMIT 1
       ) delivery
       WHERE NOT EXISTS (SELECT FROM ${OWN_EVENTS} AND type = 'email.out_of_band_bounce' OFFSET 0)
       ORDER BY r.delivered_at DESC, r.id LIMIT 1
     ) found ON true
     ORDER BY place`,
    [uuidOf(workspaceId), addresses.map(addressKey), ANY_SMTP_HOST],
  );
  return rows.map(({ id, delivered_at }) =>
    id ? { eventId: idOf('ev', id), deliveredAt: delivered_at } : undefined,
  );
}
