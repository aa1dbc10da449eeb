import { SqlMigration } from './sql-migration';

export class UnlinkedReports1797811200007 extends SqlMigration {
  protected readonly sql = `
    CREATE TABLE unlinked_reports (
      workspace_id uuid NOT NULL,
      id uuid NOT NULL,
      received_at timestamptz NOT NULL DEFAULT now(),
      recorded_xid xid8 NOT NULL DEFAULT pg_current_xact_id(),
      summary jsonb NOT NULL,
      mail bytea NOT NULL,
      PRIMARY KEY (workspace_id, id)
    );
    CREATE INDEX unlinked_reports_newest ON unlinked_reports (workspace_id, received_at, id);
  `;
}
