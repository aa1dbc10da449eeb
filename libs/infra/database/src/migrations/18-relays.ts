import { SqlMigration } from './sql-migration';

export class Relays1797811200018 extends SqlMigration {
  protected readonly sql = `
    CREATE TABLE relays (
      id uuid PRIMARY KEY,
      workspace_id uuid NOT NULL,
      host text NOT NULL,
      created_at timestamptz NOT NULL DEFAULT now(),
      recorded_xid xid8 NOT NULL DEFAULT pg_current_xact_id(),
      UNIQUE (workspace_id, host)
    );
  `;
}
