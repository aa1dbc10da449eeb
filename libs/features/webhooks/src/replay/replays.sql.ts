import type { Sql } from '@mailtrail/database';
import { uuidOf } from '@mailtrail/events';
import { IS_WAITING } from '../queue/queue-heads.sql';
import type { EndpointRow } from '../rules/endpoint';
import type { WebhookMessage } from '../rules/payload';

/** A replay waits while this many of its endpoint's are due, so a huge one takes little room. */
const MAX_QUEUED = 5000;

/** Ids are UUIDs. */
export interface Replay extends Pick<
  EndpointRow,
  'stream' | 'events' | 'include' | 'subaccount_id'
> {
  id: string;
  workspace_id: string;
  endpoint_id: string;
  only_failed: boolean;
  since: string;
  after_id: string;
  until: string;
}

export interface Span {
  since: string;
  until: string;
}

/** An endpoint has not missed what came before it, and past the `retention` nobody can tell. */
export async function coveredSpan(
  sql: Sql,
  { created_at }: Pick<EndpointRow, 'created_at'>,
  choice: Partial<Span> & { only_failed: boolean },
  retention: number,
): Promise<Span> {
  const [span] = await sql.query<Span>(
    `SELECT greatest('epoch', $1::timestamptz, CASE WHEN $3 THEN greatest($4::timestamptz, now() - $5 * interval '1 ms') END) AS since,
       least($2::timestamptz, now()) AS until`,
    [choice.since, choice.until, choice.only_failed, created_at, retention],
  );
  return span as Span;
}

/** Of the replays that can go on, the one that has waited longest. It goes to the back. */
export async function nextReplay(sql: Sql): Promise<Replay | undefined> {
  const [replay] = await sql.query<Replay>(
    `WITH chosen AS (
       SELECT replay.id, stream, events, include, subaccount_id
       FROM webhook_replays replay JOIN webhook_endpoints endpoint ON endpoint.id = replay.endpoint_id
       WHERE status IN ('active', 'degraded') AND NOT EXISTS (
         SELECT FROM webhook_deliveries
         WHERE ${IS_WAITING} AND endpoint_id = endpoint.id AND is_replay AND due_at <= now()
         ORDER BY due_at OFFSET ${MAX_QUEUED - 1}
       )
       ORDER BY served_at LIMIT 1
       FOR UPDATE OF replay SKIP LOCKED
     )
     UPDATE webhook_replays SET served_at = now() FROM chosen WHERE webhook_replays.id = chosen.id
     RETURNING webhook_replays.*, stream, events, include, subaccount_id`,
  );
  return replay;
}

/** Moves a replay past `last`, or with none ends it. False if another copy has moved it first. */
export async function advance(sql: Sql, replay: Replay, last?: WebhookMessage): Promise<boolean> {
  const unmoved = 'WHERE id = $1 AND after_id = $2 RETURNING id';
  const place = [replay.id, replay.after_id];
  const moved = await (last
    ? sql.query(`UPDATE webhook_replays SET since = $3, after_id = $4 ${unmoved}`, [
        ...place,
        last.recorded_at,
        uuidOf(last.id),
      ])
    : sql.query(`DELETE FROM webhook_replays ${unmoved}`, place));
  return moved.length > 0;
}
