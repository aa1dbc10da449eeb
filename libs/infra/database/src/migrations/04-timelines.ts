import { SqlMigration } from './sql-migration';

export class Timelines1797811200004 extends SqlMigration {
  protected readonly sql = `
    -- Each period has one partition of every table of its series, and ends when the next opens.
    CREATE TABLE periods (
      series text NOT NULL,
      id integer NOT NULL,
      opened_at timestamptz NOT NULL,
      -- What must outlive it has been copied out.
      is_archived boolean NOT NULL DEFAULT false,
      PRIMARY KEY (series, id)
    );
    INSERT INTO periods VALUES ('timelines', 1, date_trunc('milliseconds', now()));

    -- All rows of a message are in one period: that of its last change.
    CREATE TABLE messages (
      workspace_id uuid NOT NULL,
      id uuid NOT NULL,
      created_at timestamptz NOT NULL,
      recorded_at timestamptz NOT NULL DEFAULT now(),
      recorded_xid xid8 NOT NULL DEFAULT pg_current_xact_id(),
      size_bytes bigint,
      period integer NOT NULL,
      accepted_count integer NOT NULL,
      processed_count integer NOT NULL,
      deferred_count integer NOT NULL,
      delivered_count integer NOT NULL,
      bounced_count integer NOT NULL,
      complained_count integer NOT NULL,
      rejected_count integer NOT NULL,
      is_restored boolean NOT NULL,
      status text NOT NULL,
      category text,
      message_id_header text COLLATE "C",
      sender text,
      sender_key text COLLATE "C",
      subject text,
      host text,
      queue_ids text[] COLLATE "C" NOT NULL,
      tags jsonb,
      metadata jsonb,
      labels jsonb,
      recipient_domains text[] NOT NULL,
      keywords text[] COLLATE "C" NOT NULL,
      PRIMARY KEY (id, workspace_id, period)
    ) PARTITION BY LIST (period);
    CREATE INDEX messages_newest ON messages (workspace_id, created_at, id);
    CREATE INDEX messages_recorded ON messages (workspace_id, recorded_xid);
    -- A whole Message-ID can be longer than an index entry may be.
    CREATE INDEX messages_header ON messages (left(message_id_header, 200));
    CREATE INDEX messages_queue_ids ON messages USING gin (queue_ids);
    CREATE INDEX messages_keywords ON messages USING gin (keywords);

    CREATE TABLE recipients (
      workspace_id uuid NOT NULL,
      email_id uuid NOT NULL,
      id uuid NOT NULL,
      recorded_xid xid8 NOT NULL DEFAULT pg_current_xact_id(),
      accepted_at timestamptz,
      processed_at timestamptz,
      delivered_at timestamptz,
      period integer NOT NULL,
      deferral_count integer NOT NULL,
      open_count integer NOT NULL,
      click_count integer NOT NULL,
      status text NOT NULL,
      role text NOT NULL,
      address text NOT NULL,
      address_key text COLLATE "C" NOT NULL,
      original_address text,
      rejection_reason text,
      bounce_type text,
      bounce_code text,
      bounce_description text,
      mailbox_provider text NOT NULL,
      mailbox_provider_region text,
      keywords text[] COLLATE "C" NOT NULL,
      PRIMARY KEY (email_id, id, workspace_id, period)
    ) PARTITION BY LIST (period);
    CREATE INDEX recipients_address ON recipients (workspace_id, address_key);
    CREATE INDEX recipients_keywords ON recipients USING gin (keywords);

    -- In lifecycle order, which is how events with one timestamp sort.
    CREATE TYPE email_event_type AS ENUM (
      'email.accepted', 'email.processed', 'email.deferred', 'email.delivered', 'email.bounced',
      'email.rejected', 'email.out_of_band_bounce', 'email.opened', 'email.clicked',
      'email.unsubscribed', 'email.list_unsubscribed', 'email.complained'
    );

    CREATE TABLE events (
      workspace_id uuid NOT NULL,
      email_id uuid NOT NULL,
      recipient_id uuid NOT NULL,
      id uuid NOT NULL,
      occurred_at timestamptz NOT NULL,
      recorded_at timestamptz NOT NULL DEFAULT now(),
      recorded_xid xid8 NOT NULL DEFAULT pg_current_xact_id(),
      -- The transaction that last corrected it.
      revised_xid xid8,
      -- The observation that made the event. If that very record comes again, the event may
      -- never have been published.
      source_offset bigint NOT NULL,
      source_partition integer NOT NULL,
      period integer NOT NULL,
      type email_event_type NOT NULL,
      -- It was counted and published before its message expired, and is neither again.
      is_restored boolean NOT NULL,
      -- The types of the search results that it makes: none, one or two.
      result_type text COLLATE "C",
      initial_type text COLLATE "C",
      detail jsonb,
      keywords text[] COLLATE "C",
      PRIMARY KEY (email_id, recipient_id, id, workspace_id, period)
    ) PARTITION BY LIST (period);
    CREATE INDEX events_newest ON events (workspace_id, occurred_at) WHERE result_type IS NOT NULL;
    CREATE INDEX events_keywords ON events USING gin (keywords) WHERE keywords IS NOT NULL;

    -- Events as they were before a correction, for the searches that had begun by then.
    CREATE TABLE superseded_events (LIKE events, superseded_xid xid8 NOT NULL)
      PARTITION BY LIST (period);
    CREATE INDEX superseded_events_own ON superseded_events (email_id, recipient_id);
    CREATE INDEX superseded_events_newest ON superseded_events (workspace_id, occurred_at);

    CREATE VIEW event_versions AS
      SELECT *, NULL::xid8 AS superseded_xid FROM events
      UNION ALL
      SELECT * FROM superseded_events;

    CREATE TABLE messages_1 PARTITION OF messages (period DEFAULT 1) FOR VALUES IN (1)
      WITH (fillfactor = 90);
    CREATE TABLE recipients_1 PARTITION OF recipients (period DEFAULT 1) FOR VALUES IN (1)
      WITH (fillfactor = 90);
    CREATE TABLE events_1 PARTITION OF events (period DEFAULT 1) FOR VALUES IN (1);
    CREATE TABLE superseded_events_1 PARTITION OF superseded_events (period DEFAULT 1)
      FOR VALUES IN (1);
  `;
}
