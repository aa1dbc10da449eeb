import { SqlMigration } from './sql-migration';

export class SuppressionScopes1797811200038 extends SqlMigration {
  protected readonly sql = `
    ALTER TABLE suppressions
      -- Empty if the record holds for the whole workspace.
      ADD subaccount_id text COLLATE "C" NOT NULL DEFAULT '',
      ADD source_subaccount_id text,
      -- Nothing calls for it but the rows of suppression_causes that name it.
      ADD is_movable boolean NOT NULL DEFAULT false;
    UPDATE suppressions SET source_subaccount_id = labels ->> 'subaccount_id'
    FROM messages
    WHERE (messages.workspace_id, messages.id) = (suppressions.workspace_id, source_email_id)
      AND labels ->> 'subaccount_id' <> '' AND send_id IS NULL;
    CREATE INDEX suppressions_by_source ON suppressions (workspace_id, source_subaccount_id, id)
      WHERE source_subaccount_id IS NOT NULL;
    -- It stays empty, and spares a search for a subaccount's records the reading of this table.
    CREATE INDEX suppressions_scoped ON suppressions (workspace_id, id) WHERE subaccount_id <> '';

    -- Copies of the first release need their unique key, so these records have a table of their own.
    -- Every statement on suppressions but an insert covers it too.
    CREATE TABLE subaccount_suppressions (
      PRIMARY KEY (workspace_id, id),
      UNIQUE (workspace_id, email, reason, subaccount_id),
      CHECK (subaccount_id <> '' AND reason <> 'hard_bounce')
    ) INHERITS (suppressions);
    CREATE INDEX subaccount_suppressions_own ON subaccount_suppressions (workspace_id, subaccount_id, id);
    CREATE INDEX subaccount_suppressions_expiring ON subaccount_suppressions (expires_at)
      WHERE expires_at IS NOT NULL;

    -- Of a complaint or an unsubscribe: the account that was acted on, and the record that it calls for.
    ALTER TABLE suppression_causes
      ADD version text COLLATE "C",
      ADD suppression_id uuid,
      -- The workspace's policy when it was first acted on.
      ADD is_scoped boolean;
    CREATE INDEX suppression_causes_by_record ON suppression_causes (suppression_id)
      WHERE suppression_id IS NOT NULL;

    CREATE TABLE suppression_policies (
      workspace_id uuid PRIMARY KEY,
      scope text NOT NULL
    );
  `;
}
