import { SqlMigration } from './sql-migration';

export class PeopleAndAudit1797811200034 extends SqlMigration {
  protected readonly sql = `
    ALTER TABLE api_keys
      ADD subaccount_id text,
      ADD recorded_xid xid8 NOT NULL DEFAULT era_xact_id();
    CREATE INDEX api_keys_workspace ON api_keys (workspace_id, id);

    -- One row for each workspace that a person is in, so no workspace can set another's password.
    CREATE TABLE people (
      id uuid PRIMARY KEY,
      workspace_id uuid NOT NULL REFERENCES workspaces,
      email text NOT NULL,
      name text NOT NULL,
      role text NOT NULL,
      subaccount_id text,
      password_hash text,
      -- The issuer and its own id for the person, from the first sign-in through it.
      oidc_subject text,
      invitation_hash bytea UNIQUE,
      invitation_expires_at timestamptz,
      invitation_used_at timestamptz,
      -- A caller who is limited to the person's subaccount has made a link, and so may know the password.
      is_invited_by_subaccount boolean NOT NULL DEFAULT false,
      created_at timestamptz NOT NULL DEFAULT now(),
      last_signed_in_at timestamptz,
      -- Sessions that began before it do not open this workspace.
      signed_out_at timestamptz NOT NULL DEFAULT now(),
      recorded_xid xid8 NOT NULL DEFAULT era_xact_id(),
      UNIQUE (workspace_id, email)
    );
    CREATE INDEX people_email ON people (email);

    -- A session opens the rows of its address that have the same password or subject.
    CREATE TABLE sessions (
      id uuid PRIMARY KEY,
      token_hash bytea NOT NULL UNIQUE,
      email text NOT NULL,
      password_hash text,
      oidc_subject text,
      user_agent text NOT NULL,
      ip_address text NOT NULL,
      created_at timestamptz NOT NULL DEFAULT now(),
      expires_at timestamptz NOT NULL,
      CHECK ((password_hash IS NULL) <> (oidc_subject IS NULL))
    );
    CREATE INDEX sessions_email ON sessions (email);

    CREATE TABLE audit_entries (
      id uuid PRIMARY KEY,
      workspace_id uuid NOT NULL,
      at timestamptz NOT NULL DEFAULT clock_timestamp(),
      actor_type text NOT NULL,
      actor_id text,
      actor text NOT NULL,
      -- The subaccount that the actor was limited to.
      subaccount_id text,
      action text NOT NULL,
      subject text NOT NULL,
      subject_id text,
      note text,
      detail jsonb,
      recorded_xid xid8 NOT NULL DEFAULT era_xact_id()
    );
    CREATE INDEX audit_entries_list ON audit_entries (workspace_id, at, id);
    CREATE INDEX audit_entries_subject ON audit_entries (workspace_id, md5(lower(subject)));
    CREATE INDEX audit_entries_expiry ON audit_entries (at);
  `;
}
