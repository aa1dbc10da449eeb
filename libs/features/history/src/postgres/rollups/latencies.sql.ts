// The latencies of `measureEvent` in SQL, over an event `e` and its recipient `r`.
import type { Stage } from '../../rules/counts/counters';
import { COUNTED } from './groups.sql';

const since = (start: string): string =>
  `(extract(epoch FROM e.occurred_at - r.${start}) * 1000)::bigint`;
const [TOTAL, DELIVERY] = [since('accepted_at'), since('processed_at')];
const DELAY = `(e.detail -> 'delay_ms')::bigint`;
const GOES_BY_DELAY = `${TOTAL} <= ${DELAY} + 1000`;

const IS_FIRST_DELIVERY = `${COUNTED.delivered} AND NOT EXISTS (
  SELECT FROM events earlier
  WHERE (earlier.workspace_id, earlier.period, earlier.email_id, earlier.recipient_id, earlier.type)
      = (e.workspace_id, e.period, e.email_id, e.recipient_id, e.type)
    AND (earlier.occurred_at, earlier.id) < (e.occurred_at, e.id)
)`;

/** A histogram with one entry, rounded as by `roundLatency`. */
const histogram = (applies: string, time: string): string => `CASE WHEN ${applies} THEN (
  SELECT jsonb_build_object(CASE WHEN ms < 10 THEN greatest(ms, 0) ELSE round(ms / step) * step END::bigint, 1)
  FROM (SELECT (${time})::numeric OFFSET 0) own (ms),
    power(10::numeric, length(ms::text) - 2) unit,
    LATERAL (SELECT unit * CASE WHEN ms < 20 * unit THEN 1 WHEN ms < 50 * unit THEN 2 ELSE 5 END) steps (step)
  WHERE ms IS NOT NULL
) END`;

export const HISTOGRAM_OF: Record<Stage, string> = {
  processing: histogram(COUNTED.processed, TOTAL),
  delivery: histogram(
    IS_FIRST_DELIVERY,
    `CASE WHEN (${GOES_BY_DELAY}) IS NOT TRUE THEN ${DELIVERY}
       WHEN ${TOTAL} - ${DELIVERY} > 1000 THEN ${DELAY} - (${TOTAL} - ${DELIVERY})
       ELSE ${DELAY} END`,
  ),
  total: histogram(IS_FIRST_DELIVERY, `CASE WHEN ${GOES_BY_DELAY} THEN ${DELAY} ELSE ${TOTAL} END`),
};
