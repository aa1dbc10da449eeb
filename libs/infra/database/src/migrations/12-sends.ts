import { SqlMigration } from './sql-migration';

export class Sends1797811200012 extends SqlMigration {
  protected readonly sql = `
    -- A message that the API took. It is kept for as long as its events.
    CREATE TABLE sends (
      id uuid PRIMARY KEY,
      workspace_id uuid NOT NULL,
      created_at timestamptz NOT NULL,
      due_at timestamptz NOT NULL,
      recorded_xid xid8 NOT NULL DEFAULT pg_current_xact_id(),
      is_canceled boolean NOT NULL DEFAULT false,
      sender_key text COLLATE "C" NOT NULL,
      recipient_keys text[] COLLATE "C" NOT NULL,
      send jsonb NOT NULL
    );
    CREATE INDEX sends_newest ON sends (workspace_id, created_at, id);
    CREATE INDEX sends_recorded ON sends (workspace_id, recorded_xid);
    CREATE INDEX sends_recipients ON sends USING gin (recipient_keys);

    -- The content of a send, until its last recipient is done with.
    CREATE TABLE queued_sends (
      id uuid PRIMARY KEY REFERENCES sends,
      workspace_id uuid NOT NULL,
      -- Null once its acceptance is published and its copies are queued.
      release_at timestamptz,
      copies_left integer NOT NULL,
      -- JSON, as text because a body may hold NUL.
      content text NOT NULL
    );
    CREATE INDEX queued_sends_due ON queued_sends (release_at) WHERE release_at IS NOT NULL;
    CREATE INDEX queued_sends_workspace ON queued_sends (workspace_id);

    -- One recipient's copy, until the relay has taken it or it has failed for good.
    CREATE TABLE queued_copies (
      send_id uuid NOT NULL,
      workspace_id uuid NOT NULL,
      due_at timestamptz NOT NULL,
      expires_at timestamptz NOT NULL,
      claimed_at timestamptz,
      claimed_by integer,
      position integer NOT NULL,
      deferrals integer NOT NULL DEFAULT 0,
      is_marketing boolean NOT NULL,
      last_deferral jsonb,
      PRIMARY KEY (send_id, position)
    ) WITH (autovacuum_vacuum_scale_factor = 0.02);
    CREATE INDEX queued_copies_due ON queued_copies (is_marketing, due_at) WHERE claimed_by IS NULL;
    CREATE INDEX queued_copies_claimed ON queued_copies (claimed_by) WHERE claimed_by IS NOT NULL;

    CREATE TABLE send_outbox (
      position bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
      event jsonb NOT NULL
    );
  `;
}
