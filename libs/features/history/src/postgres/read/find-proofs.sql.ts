import type { Sql } from '@mailtrail/database';
import { addressKey, idOf, uuidOf } from '@mailtrail/events';
import { ANY_SMTP_HOST } from '@mailtrail/lifecycle';
import type { ProofAnswer, ProofQuestion } from '../../history-store';
import { isPastRelays } from './is-past-relays.sql';

const RECENT_BOUNCES = 20;

const OWN_EVENTS = `events e WHERE (e.workspace_id, e.period, e.email_id, e.recipient_id)
  = (r.workspace_id, r.period, r.email_id, r.id)`;
const HAS_BOUNCED = `EXISTS (
  SELECT FROM ${OWN_EVENTS} AND type IN ('email.bounced', 'email.out_of_band_bounce') OFFSET 0
)`;

/** Its reply names a leg that bounced, which it has not joined, as when one log's time zone is wrong. */
const LED_TO_BOUNCE = `EXISTS (
  SELECT FROM unnest(failed.ids) queue_id WHERE strpos(e.detail ->> 'response', queue_id) > 0
)`;

interface Found {
  id: string | null;
  occurred_at: string;
  bounced: string[];
}

export async function findProofs(
  sql: Sql,
  workspaceId: string,
  questions: ProofQuestion[],
): Promise<ProofAnswer[]> {
  if (questions.length === 0) return [];
  const asked = questions.map(({ address, remembered }) => ({
    key: addressKey(address),
    remembered: remembered.map(uuidOf),
  }));
  const rows = await sql.query<Found>(
    `SELECT found.*, ARRAY(
       SELECT delivery.id::text FROM recipients r, LATERAL (
         SELECT e.id, ${LED_TO_BOUNCE} AS has_failed
         FROM ${OWN_EVENTS} AND e.id = ANY (remembered) OFFSET 0
       ) delivery
       WHERE remembered <> '{}' AND r.workspace_id = $1 AND address_key = key
         AND (has_failed OR ${HAS_BOUNCED})
     ) AS bounced
     FROM ROWS FROM (json_to_recordset($2) AS (key text, remembered uuid[]))
       WITH ORDINALITY AS asked (key, remembered, place)
     CROSS JOIN LATERAL (
       SELECT ARRAY(
         SELECT unnest(queue_ids) FROM (
           SELECT workspace_id, period, email_id AS id FROM recipients
           WHERE workspace_id = $1 AND address_key = key AND status = 'bounced'
           ORDER BY accepted_at DESC LIMIT ${RECENT_BOUNCES}
         ) latest JOIN messages USING (workspace_id, period, id)
       ) AS ids OFFSET 0
     ) failed
     LEFT JOIN LATERAL (
       SELECT delivery.*
       FROM (
         SELECT workspace_id, period, email_id, id, delivered_at FROM recipients
         WHERE workspace_id = $1 AND address_key = key AND delivered_at IS NOT NULL
         ORDER BY delivered_at DESC, id OFFSET 0
       ) r, LATERAL (
         SELECT e.id, occurred_at FROM ${OWN_EVENTS} AND type = 'email.delivered'
           AND ${isPastRelays('$3')} AND NOT ${LED_TO_BOUNCE}
         ORDER BY occurred_at, e.id LIMIT 1
       ) delivery
       WHERE NOT ${HAS_BOUNCED}
       ORDER BY r.delivered_at DESC, r.id LIMIT 1
     ) found ON true
     ORDER BY place`,
    [uuidOf(workspaceId), JSON.stringify(asked), ANY_SMTP_HOST],
  );
  return rows.map(({ id, occurred_at, bounced }) => ({
    last: id ? { eventId: idOf('ev', id), deliveredAt: occurred_at } : undefined,
    bounced: bounced.map((each) => idOf('ev', each)),
  }));
}
