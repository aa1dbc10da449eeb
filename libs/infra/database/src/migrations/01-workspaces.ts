import { SqlMigration } from './sql-migration';

export class Workspaces1797811200001 extends SqlMigration {
  protected readonly sql = `
    CREATE TABLE workspaces (
      id uuid PRIMARY KEY,
      name text NOT NULL UNIQUE,
      -- Raw records that name no workspace go to this one.
      is_default boolean NOT NULL DEFAULT false,
      created_at timestamptz NOT NULL DEFAULT now()
    );
    CREATE UNIQUE INDEX workspaces_default ON workspaces (is_default) WHERE is_default;

    CREATE TABLE api_keys (
      id uuid PRIMARY KEY,
      workspace_id uuid NOT NULL REFERENCES workspaces,
      name text NOT NULL,
      hash bytea NOT NULL UNIQUE,
      last_four text NOT NULL,
      scopes text[] NOT NULL,
      created_at timestamptz NOT NULL DEFAULT now(),
      revoked_at timestamptz
    );

    CREATE TABLE secret_key (
      is_only_row boolean PRIMARY KEY DEFAULT true CHECK (is_only_row),
      fingerprint bytea NOT NULL
    );
  `;
}
