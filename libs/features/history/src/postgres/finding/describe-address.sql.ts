import type { Sql } from '@mailtrail/database';
import { RECIPIENT_STATUSES, type Reach } from '@mailtrail/events';
import { ANY_SMTP_HOST } from '@mailtrail/lifecycle';
import type { AddressHistory } from '../../rules/finding/schemas';
import { isKept } from '../periods/periods.sql';
import { isPastRelays } from '../read/is-past-relays.sql';
import { partsWithin } from '../read/within-reach.sql';
import { isBehind } from '../rebuild/catch-up.sql';
import { COUNTED, IS_OWN_EVENT } from '../rollups/groups.sql';
import { isTo } from './match-recipients.sql';

const COUNTS = [
  `'total', count(*)`,
  ...RECIPIENT_STATUSES.map(
    (status) => `'${status}', count(*) FILTER (WHERE status = '${status}')`,
  ),
  `'bounced_later', count(late_bounce)`,
];

export async function describeAddress(
  sql: Sql,
  reach: Reach,
  address: string,
): Promise<AddressHistory> {
  const where = partsWithin(reach)
    .and(isKept('r'))
    .and(...isTo(address));
  const parameters = [...where.parameters, ANY_SMTP_HOST];
  const [history] = await sql.query<AddressHistory>(
    `SELECT json_build_object(${COUNTS.join(', ')}) AS counts,
       max(delivered_at) FILTER (WHERE late_bounce IS NULL AND EXISTS (
         SELECT FROM events e WHERE ${IS_OWN_EVENT} AND ${COUNTED.delivered}
           AND ${isPastRelays(`$${parameters.length}`)} OFFSET 0
       )) AS last_delivered_at,
       max(CASE WHEN status = 'bounced'
         THEN (SELECT max(occurred_at) FROM events e WHERE ${IS_OWN_EVENT} AND ${COUNTED.bounced})
         ELSE (late_bounce ->> 'occurred_at')::timestamptz
       END) AS last_bounced_at
     FROM recipients r WHERE ${where.text}`,
    parameters,
  );
  return { ...(history as AddressHistory), is_indexing: await isBehind(sql, reach.workspaceId) };
}
