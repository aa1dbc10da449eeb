import { SqlMigration } from './sql-migration';

export class WebhookReach1797811200037 extends SqlMigration {
  protected readonly sql = `
    ALTER TABLE webhook_endpoints
      ADD subaccount_id text,
      ADD include text[] NOT NULL DEFAULT '{}';
    CREATE INDEX webhook_endpoints_subaccount
      ON webhook_endpoints (workspace_id, coalesce(subaccount_id, ''));

    -- The subaccount whose endpoints are told as well.
    ALTER TABLE webhook_notices ADD subaccount_id text;
  `;
}
