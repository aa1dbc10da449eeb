import { inWorkspace, type Conditions, type Sql } from '@mailtrail/database';
import { NotFoundError, uuidOf, type Reach } from '@mailtrail/events';
import type { EndpointRow } from '../rules/endpoint';

/** A subaccount reaches only the endpoints that are limited to it. */
export function endpointsWithin({ workspaceId, subaccountId }: Reach): Conditions {
  return inWorkspace(workspaceId)
    .and(`status <> 'deleted'`)
    .and('subaccount_id = $?', subaccountId);
}

/** Gives an endpoint, which no other transaction can change until this one ends. */
export async function lockEndpoint(sql: Sql, reach: Reach, id: string): Promise<EndpointRow> {
  const { text, parameters } = endpointsWithin(reach).and('id = $?', uuidOf(id));
  const [row] = await sql.query<EndpointRow>(
    `SELECT * FROM webhook_endpoints WHERE ${text} FOR UPDATE`,
    parameters,
  );
  if (!row) throw new NotFoundError('webhook endpoint');
  return row;
}
