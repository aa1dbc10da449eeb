import { SqlMigration } from './sql-migration';

export class Webhooks1797811200006 extends SqlMigration {
  protected readonly sql = `
    CREATE TABLE webhook_endpoints (
      id uuid PRIMARY KEY,
      workspace_id uuid NOT NULL,
      url text NOT NULL,
      description text NOT NULL,
      events text[] NOT NULL,
      rate_limit integer,
      -- A deleted endpoint stays, as 'deleted', until its deliveries have been cleared away.
      status text NOT NULL DEFAULT 'active',
      status_reason text,
      -- The attempts that have failed since the last success.
      failures integer NOT NULL DEFAULT 0,
      first_failed_at timestamptz,
      last_failed_at timestamptz,
      -- No attempt starts before this.
      held_until timestamptz,
      -- As precise as the times of the events that it is compared with.
      created_at timestamptz NOT NULL DEFAULT date_trunc('milliseconds', now()),
      updated_at timestamptz NOT NULL DEFAULT now(),
      recorded_xid xid8 NOT NULL DEFAULT pg_current_xact_id()
    );
    CREATE INDEX webhook_endpoints_workspace ON webhook_endpoints (workspace_id, id);

    CREATE TABLE webhook_secrets (
      workspace_id uuid NOT NULL,
      endpoint_id uuid NOT NULL REFERENCES webhook_endpoints ON DELETE CASCADE,
      sealed bytea NOT NULL,
      expires_at timestamptz NOT NULL DEFAULT 'infinity'
    );
    CREATE INDEX webhook_secrets_endpoint ON webhook_secrets (endpoint_id);

    -- A finished delivery stays, without its body, so that a repeat of its event adds nothing.
    CREATE TABLE webhook_deliveries (
      workspace_id uuid NOT NULL,
      endpoint_id uuid NOT NULL,
      event_id uuid NOT NULL,
      due_at timestamptz DEFAULT now(),
      finished_at timestamptz,
      claimed_at timestamptz,
      -- The key of the advisory lock that the claiming dispatcher holds while it lives.
      claimed_by integer,
      attempts integer NOT NULL DEFAULT 0,
      is_replay boolean NOT NULL DEFAULT false,
      is_acknowledged boolean NOT NULL DEFAULT false,
      event_type text NOT NULL,
      body text,
      PRIMARY KEY (endpoint_id, event_id),
      CHECK ((due_at IS NULL) <> (finished_at IS NULL))
    ) WITH (autovacuum_vacuum_scale_factor = 0.02, autovacuum_vacuum_threshold = 10000);
    -- Each row is in exactly one of these three.
    CREATE INDEX webhook_deliveries_waiting ON webhook_deliveries (endpoint_id, is_replay, due_at)
      WHERE due_at IS NOT NULL AND claimed_by IS NULL;
    CREATE INDEX webhook_deliveries_claimed ON webhook_deliveries (claimed_by)
      WHERE claimed_by IS NOT NULL;
    CREATE INDEX webhook_deliveries_finished ON webhook_deliveries (finished_at)
      WHERE finished_at IS NOT NULL;

    CREATE TABLE webhook_attempts (
      workspace_id uuid NOT NULL,
      endpoint_id uuid NOT NULL,
      id uuid NOT NULL,
      event_id uuid NOT NULL,
      attempted_at timestamptz NOT NULL,
      next_attempt_at timestamptz,
      recorded_xid xid8 NOT NULL DEFAULT pg_current_xact_id(),
      response_duration_ms integer NOT NULL,
      response_status_code integer,
      status text NOT NULL,
      event_type text NOT NULL,
      url text NOT NULL,
      response_body text,
      error text,
      PRIMARY KEY (endpoint_id, attempted_at, id)
    );

    -- The events that the projector does not store, kept so that they too can be replayed.
    CREATE TABLE webhook_notices (
      workspace_id uuid NOT NULL,
      id uuid NOT NULL,
      recorded_at timestamptz NOT NULL,
      type text NOT NULL,
      body text NOT NULL,
      -- The one endpoint that is not told.
      about_endpoint uuid,
      PRIMARY KEY (workspace_id, id)
    );
    CREATE INDEX webhook_notices_recorded ON webhook_notices (recorded_at, id);

    CREATE TABLE webhook_replays (
      id uuid PRIMARY KEY,
      workspace_id uuid NOT NULL,
      endpoint_id uuid NOT NULL REFERENCES webhook_endpoints ON DELETE CASCADE,
      only_failed boolean NOT NULL,
      -- These two move on with each page that is queued.
      since timestamptz NOT NULL,
      after_id uuid NOT NULL DEFAULT '00000000-0000-0000-0000-000000000000',
      until timestamptz NOT NULL,
      served_at timestamptz NOT NULL DEFAULT now()
    );
  `;
}
