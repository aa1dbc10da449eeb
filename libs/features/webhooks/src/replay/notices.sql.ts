// Notices are the events that the projector does not store. They are kept here for replay.
import type { Conditions, Sql } from '@mailtrail/database';
import { idOf } from '@mailtrail/events';
import { GIVEN_MESSAGES, messageParameter } from '../queue/enqueue.sql';
import type { EndpointRow } from '../rules/endpoint';
import type { WebhookMessage } from '../rules/payload';

export async function keepNotices(
  sql: Sql,
  messages: WebhookMessage[],
  aboutEndpoint: string | null = null,
): Promise<void> {
  await sql.query(
    `INSERT INTO webhook_notices
       (workspace_id, id, recorded_at, type, body, stream, subaccount_id, about_endpoint)
     SELECT workspace_id, id, recorded_at, type, body, stream, subaccount_id, $2::uuid
     FROM ${GIVEN_MESSAGES} ORDER BY id
     ON CONFLICT DO NOTHING`,
    [messageParameter(messages), aboutEndpoint],
  );
}

export async function readNotices(
  sql: Sql,
  reader: Pick<EndpointRow, 'id' | 'stream' | 'subaccount_id'>,
  conditions: Conditions,
  limit: number,
): Promise<WebhookMessage[]> {
  const where = conditions
    .and('about_endpoint IS DISTINCT FROM $?', reader.id)
    .and('stream = $?', reader.stream)
    .and('subaccount_id = $?', reader.subaccount_id ?? undefined);
  const rows = await sql.query<WebhookMessage>(
    `SELECT workspace_id, id, recorded_at, stream, type, body FROM webhook_notices
     WHERE ${where.text}
     ORDER BY recorded_at, id LIMIT ${limit}`,
    where.parameters,
  );
  return rows.map((row) => ({
    ...row,
    id: idOf('ev', row.id),
    workspace_id: idOf('ws', row.workspace_id),
  }));
}
