import type { Sql } from '@mailtrail/database';
import type { DeliveryOutcome } from './queued-delivery';

/** What an attempt, given as `next_attempt_at` and `is_delivered`, makes of its delivery. */
const AFTER_ATTEMPT = `
  attempts = attempts + 1,
  claimed_by = NULL,
  claimed_at = NULL,
  due_at = next_attempt_at,
  finished_at = CASE WHEN next_attempt_at IS NULL THEN now() END,
  body = CASE WHEN next_attempt_at IS NOT NULL THEN body END,
  is_acknowledged = is_delivered`;

/**
 * Writes each attempt together with its delivery's next due time. If the claim has passed to
 * another process meanwhile, a success still ends the delivery, and a failure leaves it be.
 */
export async function storeAttempts(
  sql: Sql,
  claimant: number,
  outcomes: DeliveryOutcome[],
): Promise<void> {
  const rows = outcomes.map(({ job: delivery, result }) => ({
    id: result.id,
    workspace_id: delivery.workspace_id,
    endpoint_id: delivery.endpoint_id,
    event_id: delivery.event_id,
    event_type: delivery.event_type,
    url: result.url,
    attempted_at: result.attemptedAt,
    retry_in: result.retryIn,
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
     SET ${AFTER_ATTEMPT}
     FROM attempt
     WHERE (delivery.endpoint_id, delivery.event_id) = (attempt.endpoint_id, attempt.event_id)
       AND (claimed_by = $1 OR is_delivered)`,
    [claimant, JSON.stringify(rows)],
  );
}

/** Ends a delivery or sets its next due time, and leaves no record of the attempt. */
export async function storeVerdict(
  sql: Sql,
  claimant: number,
  { job, result }: DeliveryOutcome,
): Promise<void> {
  await sql.query(
    `UPDATE webhook_deliveries SET ${AFTER_ATTEMPT}
     FROM (SELECT now() + $4 * interval '1 ms', $5::boolean) AS attempt (next_attempt_at, is_delivered)
     WHERE (endpoint_id, event_id) = ($2, $3) AND (claimed_by = $1 OR is_delivered)`,
    [claimant, job.endpoint_id, job.event_id, result.retryIn, result.status === 'delivered'],
  );
}
