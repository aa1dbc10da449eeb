export const IS_WAITING = 'due_at IS NOT NULL AND claimed_by IS NULL';

/**
 * Defines `heads`: the first waiting delivery of each endpoint's live queue and replay queue. It
 * hops through the index from one queue to the next, so a long queue costs no more than a short.
 */
export const WITH_QUEUE_HEADS = `
  WITH RECURSIVE heads AS (
    (SELECT endpoint_id, is_replay, due_at FROM webhook_deliveries
     WHERE ${IS_WAITING}
     ORDER BY endpoint_id, is_replay, due_at LIMIT 1)
    UNION ALL
    SELECT next.* FROM heads, LATERAL (
      SELECT endpoint_id, is_replay, due_at FROM webhook_deliveries
      WHERE ${IS_WAITING} AND (endpoint_id, is_replay) > (heads.endpoint_id, heads.is_replay)
      ORDER BY endpoint_id, is_replay, due_at LIMIT 1
    ) next
  )`;
