import { SqlMigration } from './sql-migration';

export class Followers1797811200022 extends SqlMigration {
  protected readonly sql = `
    CREATE TABLE followers (
      workspace_id uuid NOT NULL,
      id text NOT NULL,
      position bigint NOT NULL,
      moved_at timestamptz NOT NULL DEFAULT now(),
      PRIMARY KEY (workspace_id, id)
    );
  `;
}
