import { SqlMigration } from './sql-migration';

export class SuppressionImports1797811200030 extends SqlMigration {
  protected readonly sql = `
    CREATE TABLE suppression_imports (
      workspace_id uuid NOT NULL,
      id uuid NOT NULL,
      created_at timestamptz NOT NULL DEFAULT now(),
      recorded_xid xid8 NOT NULL DEFAULT era_xact_id(),
      created integer NOT NULL DEFAULT 0,
      widened integer NOT NULL DEFAULT 0,
      removed integer NOT NULL DEFAULT 0,
      restored integer NOT NULL DEFAULT 0,
      -- imported, undoing or undone; or lapsed, while its steps are being deleted.
      status text NOT NULL DEFAULT 'imported',
      format text NOT NULL,
      name text,
      PRIMARY KEY (workspace_id, id)
    );

    -- What an import asked of a record, for as long as that can be undone. It holds no address.
    CREATE TABLE suppression_import_steps (
      workspace_id uuid NOT NULL,
      suppression_id uuid NOT NULL,
      import_id uuid NOT NULL,
      position bigint GENERATED ALWAYS AS IDENTITY,
      expires_at timestamptz,
      applies_to text NOT NULL,
      -- The record's terms until then. Null if there was no record.
      before jsonb,
      PRIMARY KEY (suppression_id, position)
    );
    CREATE INDEX suppression_import_steps_in_order ON suppression_import_steps (import_id, position);
  `;
}
