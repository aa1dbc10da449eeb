import { SqlMigration } from './sql-migration';

export class Statistics1797811200011 extends SqlMigration {
  protected readonly sql = `
    INSERT INTO periods VALUES ('statistics', 1, date_trunc('milliseconds', now()));

    -- What happened in one UTC day, or one quarter of an hour, to one value of one dimension.
    CREATE TABLE rollups (
      workspace_id uuid NOT NULL,
      starts_at timestamptz NOT NULL,
      -- The recipients of this row were counted for the same thing then, and count again only
      -- in a bucket that starts later. It is -infinity for those who always count.
      counted_at timestamptz NOT NULL,
      -- The period in which the events were recorded.
      period integer NOT NULL,
      sends integer NOT NULL,
      accepted integer NOT NULL,
      processed integer NOT NULL,
      deferred integer NOT NULL,
      delivered integer NOT NULL,
      bounced integer NOT NULL,
      hard integer NOT NULL,
      soft integer NOT NULL,
      block integer NOT NULL,
      admin integer NOT NULL,
      undetermined integer NOT NULL,
      rejected integer NOT NULL,
      oob_bounces integer NOT NULL,
      complained integer NOT NULL,
      opens integer NOT NULL,
      opens_non_prefetched integer NOT NULL,
      unique_opens integer NOT NULL,
      unique_opens_non_prefetched integer NOT NULL,
      clicks integer NOT NULL,
      unique_clicks integer NOT NULL,
      unsubscribes integer NOT NULL,
      grain text COLLATE "C" NOT NULL,
      dimension text COLLATE "C" NOT NULL,
      value text COLLATE "C" NOT NULL,
      -- A mailbox provider's region, or a sending IP's pool.
      qualifier text COLLATE "C" NOT NULL,
      -- Histograms: how many recipients took each rounded number of milliseconds.
      processing_ms jsonb,
      delivery_ms jsonb,
      total_ms jsonb,
      PRIMARY KEY (workspace_id, dimension, grain, starts_at, value, qualifier, counted_at, period)
    ) PARTITION BY LIST (period);

    -- The outline of a recipient's timeline, kept after it has expired and for as long as it counts.
    CREATE TABLE traces (
      workspace_id uuid NOT NULL,
      email_id uuid NOT NULL,
      recipient_id uuid NOT NULL,
      period integer NOT NULL,
      ids uuid[] NOT NULL,
      types email_event_type[] NOT NULL,
      times timestamptz[] NOT NULL
    ) PARTITION BY LIST (period);
    CREATE INDEX traces_message ON traces (email_id);

    CREATE TABLE rollups_1 PARTITION OF rollups (period DEFAULT 1) FOR VALUES IN (1)
      WITH (fillfactor = 80);
    CREATE TABLE traces_1 PARTITION OF traces (period DEFAULT 1) FOR VALUES IN (1);
  `;
}
