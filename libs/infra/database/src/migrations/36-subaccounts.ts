import { SqlMigration } from './sql-migration';

/** Mail with no subaccount is in none of these indexes. */
export class Subaccounts1797811200036 extends SqlMigration {
  protected readonly sql = `
    LOCK TABLE periods, messages, rollups, sends;

    CREATE INDEX messages_subaccount ON messages (
      workspace_id, (CASE WHEN send_id IS NULL THEN nullif(labels ->> 'subaccount_id', '') END), created_at, id
    ) WHERE (CASE WHEN send_id IS NULL THEN nullif(labels ->> 'subaccount_id', '') END) IS NOT NULL;

    CREATE INDEX sends_subaccount
      ON sends (workspace_id, (send -> 'labels' ->> 'subaccount_id'), created_at, id)
      WHERE (send -> 'labels' ->> 'subaccount_id') IS NOT NULL;

    -- The key has the time before the value, so one customer's counts lie among those of all others.
    CREATE INDEX rollups_subaccount ON rollups (workspace_id, value, grain, starts_at)
      WHERE dimension = 'subaccount';

    -- The projector counts their subaccounts afterwards, while history is in use.
    INSERT INTO recounts_due
    SELECT DISTINCT workspace_id FROM messages WHERE labels ? 'subaccount_id'
    ON CONFLICT DO NOTHING;
  `;
}
