import type { Sql } from '@mailtrail/database';
import { uuidOf } from '@mailtrail/events';
import type { WebhookMessage } from '../rules/payload';

/** The rows of `messageParameter`, when it is a statement's first parameter. */
export const GIVEN_MESSAGES = `json_to_recordset($1) AS given (
  workspace_id uuid, id uuid, recorded_at timestamptz, type text, body text, stream text,
  subaccount_id text, full_body text
)`;

export function messageParameter(messages: WebhookMessage[]): string {
  return JSON.stringify(
    messages.map((each) => ({
      ...each,
      id: uuidOf(each.id),
      workspace_id: uuidOf(each.workspace_id),
    })),
  );
}

/** Narrows the endpoints that some messages are for. */
export interface Audience {
  /** An endpoint's UUID. */
  except?: string;
  /** Only those of each message's subaccount, and not the workspace's own. */
  isLimited?: boolean;
}

/** Queues each message, once ever, for each endpoint that wants it and existed when it was recorded. */
export async function enqueue(
  sql: Sql,
  messages: WebhookMessage[],
  { except, isLimited = false }: Audience = {},
): Promise<void> {
  if (messages.length === 0) return;
  // Endpoints are looked up by subaccount. OFFSET keeps the planner from trying each on each message.
  await sql.query(
    `INSERT INTO webhook_deliveries (workspace_id, endpoint_id, event_id, event_type, body)
     SELECT given.workspace_id, endpoint.id, given.id, given.type,
       coalesce(CASE WHEN 'message' = ANY (endpoint.include) THEN given.full_body END, given.body)
     FROM ${GIVEN_MESSAGES}, LATERAL (
       SELECT id, stream, status, events, include, created_at FROM webhook_endpoints
       WHERE workspace_id = given.workspace_id AND coalesce(subaccount_id, '')
         = ANY (ARRAY[CASE WHEN NOT $3 THEN '' END, nullif(given.subaccount_id, '')])
       OFFSET 0
     ) endpoint
     WHERE endpoint.stream = given.stream
       AND endpoint.status IN ('active', 'degraded')
       AND endpoint.events && ARRAY['*', given.type]
       AND endpoint.created_at <= given.recorded_at
       AND endpoint.id IS DISTINCT FROM $2
     ORDER BY endpoint.id, given.id
     ON CONFLICT DO NOTHING`,
    [messageParameter(messages), except, isLimited],
  );
}

/**
 * Queues messages for one endpoint behind its live traffic, each with a fresh retry schedule. One
 * that is due already, or on its way, is left as it is.
 */
export async function requeue(
  sql: Sql,
  messages: WebhookMessage[],
  { endpoint_id, only_failed }: { endpoint_id: string; only_failed: boolean },
): Promise<void> {
  await sql.query(
    `INSERT INTO webhook_deliveries AS delivery
       (workspace_id, endpoint_id, event_id, event_type, body, is_replay)
     SELECT DISTINCT ON (id) workspace_id, $2::uuid, id, type, body, true FROM ${GIVEN_MESSAGES} ORDER BY id
     ON CONFLICT (endpoint_id, event_id) DO UPDATE
     SET due_at = now(), finished_at = NULL, attempts = 0, is_replay = true, body = excluded.body
     WHERE (delivery.due_at IS NULL OR delivery.due_at > now()) AND delivery.claimed_by IS NULL
       AND NOT ($3 AND delivery.is_acknowledged)`,
    [messageParameter(messages), endpoint_id, only_failed],
  );
}

/** Of these messages, how many `requeue` would pass over, by cause. */
export async function countPassedOver(
  sql: Sql,
  messages: WebhookMessage[],
  { endpoint_id, only_failed }: { endpoint_id: string; only_failed: boolean },
): Promise<{ waiting: number; acknowledged: number }> {
  const [counts = { waiting: 0, acknowledged: 0 }] = await sql.query<{
    waiting: number;
    acknowledged: number;
  }>(
    `SELECT count(*) FILTER (WHERE is_waiting)::int AS waiting,
       count(*) FILTER (WHERE NOT is_waiting AND $3 AND is_acknowledged)::int AS acknowledged
     FROM webhook_deliveries,
       LATERAL (SELECT (due_at <= now()) IS TRUE OR claimed_by IS NOT NULL AS is_waiting) state
     WHERE endpoint_id = $2 AND event_id = ANY($1)`,
    [messages.map(({ id }) => uuidOf(id)), endpoint_id, only_failed],
  );
  return counts;
}
