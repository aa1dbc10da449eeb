import type { Sql } from '@mailtrail/database';
import { idOf, uuidOf, type EmailEvent } from '@mailtrail/events';
import type { EventEnvelope, Received } from '@mailtrail/platform';
import type { EndpointRow } from '../rules/endpoint';
import { typesOf } from '../rules/event-types';

/** Opens the events that some endpoint subscribes to, and drops the others unread. None wants a backfill's. */
export async function onlyWanted(
  sql: Sql,
  batch: Received<EventEnvelope>[],
): Promise<Received<EmailEvent>[]> {
  const workspaces = new Set(batch.map(({ value }) => value.workspace_id));
  const endpoints = await sql.query<Pick<EndpointRow, 'workspace_id' | 'stream' | 'events'>>(
    `SELECT workspace_id, stream, events FROM webhook_endpoints
     WHERE workspace_id = ANY($1) AND stream = 'email' AND status IN ('active', 'degraded')`,
    [[...workspaces].map(uuidOf)],
  );
  const wanted = new Set(
    endpoints.flatMap((endpoint) =>
      typesOf(endpoint).map((type) => idOf('ws', endpoint.workspace_id) + type),
    ),
  );
  return batch
    .filter(({ value }) => wanted.has(value.workspace_id + value.type))
    .map(({ value, record }) => ({ value: value.open(), record }))
    .filter(({ value }) => !value.is_backfill);
}
