import { SqlMigration } from './sql-migration';

export class Sources1797811200010 extends SqlMigration {
  protected readonly sql = `
    CREATE TABLE sources (
      id uuid PRIMARY KEY,
      workspace_id uuid NOT NULL,
      name text NOT NULL,
      format text NOT NULL,
      timezone text NOT NULL,
      sealed_secret bytea,
      tolerance_seconds integer,
      created_at timestamptz NOT NULL DEFAULT now(),
      recorded_xid xid8 NOT NULL DEFAULT pg_current_xact_id()
    );
    CREATE INDEX sources_of_workspace ON sources (workspace_id, id);

    CREATE TABLE source_signatures (
      signature bytea PRIMARY KEY,
      content_hash bytea NOT NULL,
      signed_at timestamptz NOT NULL
    );
    CREATE INDEX source_signatures_oldest ON source_signatures (signed_at);
  `;
}
