import type { Sql } from '@mailtrail/database';
import type { Outcome } from './queued-delivery';

/**
 * Writes each attempt together with its delivery's next due time. If the claim has passed to
 * another dispatcher meanwhile, a success still ends the delivery, and a failure leaves it be.
 */
export async function storeOutcomes(
  sql: Sql,
  claimKey: number,
  outcomes: Outcome[],
): Promise<void> {
  const rows = outcomes.map(({ id, delivery, url, attemptedAt, result, retryIn }) => ({
    id,
    workspace_id: delivery.workspace_id,
    endpoint_id: delivery.endpoint_id,
    event_id: delivery.event_id,
    event_type: delivery.event_type,
    url,
    attempted_at: attemptedAt,
    retry_in: retryIn,
    status: result.status,
    response_status_code: result.response_status_code,
    response_body: result.response_body,
    response_duration_ms: result.response_duration_ms,
    error: result.error,
  }));
  await sql.query(
    `WITH attempt AS (
       INSERT INTO webhook_attempts (
         workspace_id, endpoint_id, id, event_id, event_type, url, attempted_at, next_attempt_at,
         status, response_status_code, response_body, response_duration_ms, error
       )
       SELECT
         workspace_id, endpoint_id, id, event_id, event_type, url, attempted_at, now() + retry_in * interval '1 ms',
         status, response_status_code, response_body, response_duration_ms, error
       FROM json_to_recordset($2) AS given (
         workspace_id uuid, endpoint_id uuid, id uuid, event_id uuid, event_type text, url text,
         attempted_at timestamptz, retry_in float8, status text, response_status_code int,
         response_body text, response_duration_ms int, error text
       )
       ON CONFLICT DO NOTHING
       RETURNING endpoint_id, event_id, next_attempt_at, status = 'delivered' AS is_delivered
     )
     UPDATE webhook_deliveries delivery
     SET attempts = attempts + 1,
         claimed_by = NULL,
         claimed_at = NULL,
         due_at = next_attempt_at,
         finished_at = CASE WHEN next_attempt_at IS NULL THEN now() END,
         body = CASE WHEN next_attempt_at IS NOT NULL THEN body END,
         is_acknowledged = is_delivered
     FROM attempt
     WHERE (delivery.endpoint_id, delivery.event_id) = (attempt.endpoint_id, attempt.event_id)
       AND (claimed_by = $1 OR is_delivered)`,
    [claimKey, JSON.stringify(rows)],
  );
}
