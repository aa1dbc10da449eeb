import { SqlMigration } from './sql-migration';

export class Suppressions1797811200005 extends SqlMigration {
  protected readonly sql = `
    CREATE TABLE suppressions (
      workspace_id uuid NOT NULL,
      id uuid NOT NULL,
      created_at timestamptz NOT NULL DEFAULT now(),
      recorded_xid xid8 NOT NULL DEFAULT pg_current_xact_id(),
      expires_at timestamptz,
      source_email_id uuid,
      source_recipient_id uuid,
      -- It rests on soft bounces alone, and a delivery lifts it.
      is_provisional boolean NOT NULL,
      -- An address, or "@" and a domain.
      email text COLLATE "C" NOT NULL,
      reason text NOT NULL,
      origin text NOT NULL,
      applies_to text NOT NULL,
      PRIMARY KEY (workspace_id, id),
      UNIQUE (workspace_id, email, reason)
    );
    CREATE INDEX suppressions_expiring ON suppressions (expires_at) WHERE expires_at IS NOT NULL;

    -- Events that have been acted on. A repeat of one must not bring back a removed suppression.
    CREATE TABLE suppression_causes (
      workspace_id uuid NOT NULL,
      event_id uuid NOT NULL,
      PRIMARY KEY (workspace_id, event_id)
    );

    -- Each address's last delivery, and its soft bounces since. Empty unless the setting is on.
    CREATE TABLE soft_bounce_runs (
      workspace_id uuid NOT NULL,
      touched_at timestamptz NOT NULL DEFAULT now(),
      delivered_at timestamptz,
      email text COLLATE "C" NOT NULL,
      bounces jsonb NOT NULL DEFAULT '[]',
      PRIMARY KEY (workspace_id, email)
    ) WITH (fillfactor = 90);

    -- Changes to the list that have yet to be published.
    CREATE TABLE suppression_outbox (
      position bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
      event jsonb NOT NULL
    );
  `;
}
