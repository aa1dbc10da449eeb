import { BulkTable, type Sql } from '@mailtrail/database';
import type { DeliveryOutcome } from '../queue/queued-delivery';
import type { EndpointRow, EndpointStatus, StatusReason } from '../rules/endpoint';
import { healthAfter, type EndpointHealth, type HealthPolicy } from '../rules/health';
import { changeStatus } from './status-change.sql';

type HealthRow = Pick<
  EndpointRow,
  'id' | 'failures' | 'first_failed_at' | 'last_failed_at' | 'held_until'
>;

export interface Transition {
  endpoint: EndpointRow;
  status: EndpointStatus;
  reason: StatusReason;
}

const table = new BulkTable<HealthRow>('webhook_endpoints', ['id'], {
  id: 'uuid',
  failures: 'int',
  first_failed_at: 'timestamptz',
  last_failed_at: 'timestamptz',
  held_until: 'timestamptz',
});

/** Folds outcomes into their endpoints' health. A sound endpoint that succeeds is not even locked. */
export async function updateHealth(
  sql: Sql,
  outcomes: DeliveryOutcome[],
  policy: HealthPolicy,
): Promise<Transition[]> {
  const idsOf = (some: DeliveryOutcome[]): string[] => [
    ...new Set(some.map(({ job }) => job.endpoint_id)),
  ];
  const endpoints = await sql.query<EndpointRow & { now: string }>(
    `SELECT *, now() FROM webhook_endpoints
     WHERE id = ANY($1) AND (status = 'degraded' OR status = 'active' AND (failures > 0 OR id = ANY($2)))
     ORDER BY id
     FOR UPDATE`,
    [idsOf(outcomes), idsOf(outcomes.filter(({ result }) => result.status === 'failed'))],
  );

  const rows: HealthRow[] = [];
  const transitions: Transition[] = [];
  for (const endpoint of endpoints) {
    const now = Date.parse(endpoint.now);
    const health = outcomes
      // What a former URL answered says nothing of the present one.
      .filter(({ job, result }) => job.endpoint_id === endpoint.id && result.url === endpoint.url)
      .reduce((before, { result }) => healthAfter(before, result, now, policy), toHealth(endpoint));
    rows.push(toRow(endpoint.id, health));
    const { status, reason } = health;
    if (status !== endpoint.status && reason) transitions.push({ endpoint, status, reason });
  }

  await table.update(sql, rows);
  for (const { endpoint, status, reason } of transitions)
    await changeStatus(sql, endpoint, status, reason);
  return transitions;
}

function toHealth(row: EndpointRow): EndpointHealth {
  const { status, status_reason, failures, first_failed_at: first, last_failed_at: last } = row;
  return {
    status,
    reason: status_reason,
    streak:
      first && last ? { failures, first: Date.parse(first), last: Date.parse(last) } : undefined,
    heldUntil: row.held_until ? Date.parse(row.held_until) : undefined,
  };
}

function toRow(id: string, { streak, heldUntil }: EndpointHealth): HealthRow {
  const text = (time?: number): string | null =>
    time === undefined ? null : new Date(time).toISOString();
  return {
    id,
    failures: streak?.failures ?? 0,
    first_failed_at: text(streak?.first),
    last_failed_at: text(streak?.last),
    held_until: text(heldUntil),
  };
}
