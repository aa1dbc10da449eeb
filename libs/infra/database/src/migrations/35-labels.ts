import { SqlMigration } from './sql-migration';

export class Labels1797811200035 extends SqlMigration {
  protected readonly sql = `
    ALTER TABLE messages ADD label_basis jsonb;

    CREATE TABLE labelling (
      workspace_id uuid PRIMARY KEY,
      revision integer NOT NULL DEFAULT 0,
      rules jsonb NOT NULL DEFAULT '[]',
      trust jsonb
    );

    CREATE TABLE label_samples (
      workspace_id uuid NOT NULL,
      email_id uuid NOT NULL,
      seen_at timestamptz NOT NULL DEFAULT now(),
      mail jsonb NOT NULL,
      PRIMARY KEY (workspace_id, email_id)
    );
  `;
}
