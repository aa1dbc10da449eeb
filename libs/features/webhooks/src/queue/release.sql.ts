import { columns, UNCLAIMED, type Sql } from '@mailtrail/database';
import type { Delivery } from './queued-delivery';

const RELEASE = `UPDATE webhook_deliveries SET ${UNCLAIMED}`;

export async function releaseThese(sql: Sql, key: number, deliveries: Delivery[]): Promise<void> {
  await sql.query(
    `${RELEASE}
     WHERE claimed_by = $1 AND (endpoint_id, event_id) IN (SELECT * FROM unnest($2::uuid[], $3::uuid[]))`,
    [
      key,
      ...columns(
        deliveries,
        (each) => each.endpoint_id,
        (each) => each.event_id,
      ),
    ],
  );
}

export async function releaseClaimedAfter(sql: Sql, key: number, time: string): Promise<void> {
  await sql.query(`${RELEASE} WHERE claimed_by = $1 AND claimed_at > $2`, [key, time]);
}
