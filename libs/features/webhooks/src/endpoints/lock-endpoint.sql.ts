import type { Sql } from '@mailtrail/database';
import { NotFoundError, uuidOf } from '@mailtrail/events';
import type { EndpointRow } from '../rules/endpoint';

/** Gives an endpoint, which no other transaction can change until this one ends. */
export async function lockEndpoint(
  sql: Sql,
  workspaceId: string,
  id: string,
): Promise<EndpointRow> {
  const [row] = await sql.query<EndpointRow>(
    `SELECT * FROM webhook_endpoints WHERE workspace_id = $1 AND id = $2 AND status <> 'deleted'
     FOR UPDATE`,
    [uuidOf(workspaceId), uuidOf(id)],
  );
  if (!row) throw new NotFoundError('webhook endpoint');
  return row;
}
