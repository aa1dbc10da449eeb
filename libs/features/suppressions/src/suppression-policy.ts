import { Injectable } from '@nestjs/common';
import { Database, type Sql } from '@mailtrail/database';
import { idOf, uuidOf } from '@mailtrail/events';
import { z } from 'zod';
import { SCOPE_TYPES } from './suppression';

export const policySchema = z.object({
  scope: z
    .enum(SCOPE_TYPES)
    .describe('Whose mail a new complaint or unsubscribe stops. Hard bounces hold for all.'),
});

export type Policy = z.output<typeof policySchema>;

/** Each workspace's choice of how far complaints and unsubscribes hold. */
@Injectable()
export class SuppressionPolicies {
  constructor(private readonly database: Database) {}

  async get(workspaceId: string): Promise<Policy> {
    const scoping = await findScoping(this.database, [workspaceId]);
    return { scope: scoping.has(workspaceId) ? 'subaccount' : 'workspace' };
  }

  /** Answers whether that changed it. The records that exist stay as they are. */
  async set(workspaceId: string, { scope }: Policy): Promise<boolean> {
    const changed = await this.database.query(
      scope === 'workspace'
        ? 'DELETE FROM suppression_policies WHERE workspace_id = $1 RETURNING 1'
        : `INSERT INTO suppression_policies (workspace_id, scope) VALUES ($1, 'subaccount')
           ON CONFLICT DO NOTHING RETURNING 1`,
      [uuidOf(workspaceId)],
    );
    return changed.length > 0;
  }
}

/** Those of the workspaces in which complaints and unsubscribes hold only within their subaccount. */
export async function findScoping(sql: Sql, workspaceIds: string[]): Promise<Set<string>> {
  const rows = await sql.query<{ workspace_id: string }>(
    `SELECT workspace_id FROM suppression_policies
     WHERE workspace_id = ANY ($1) AND scope = 'subaccount'`,
    [[...new Set(workspaceIds)].map(uuidOf)],
  );
  return new Set(rows.map(({ workspace_id }) => idOf('ws', workspace_id)));
}
