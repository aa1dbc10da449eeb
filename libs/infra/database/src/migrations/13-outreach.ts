import { SqlMigration } from './sql-migration';

export class Outreach1797811200013 extends SqlMigration {
  protected readonly sql = `
    -- Its row is the lock under which everything of an identity changes.
    CREATE TABLE identities (
      id uuid PRIMARY KEY,
      workspace_id uuid NOT NULL,
      handle text COLLATE "C" NOT NULL,
      display_name text NOT NULL,
      status text NOT NULL,
      scheduling jsonb NOT NULL,
      last_seq integer NOT NULL DEFAULT 0,
      last_cold_at timestamptz,
      -- When its queue is next looked at.
      dispatch_at timestamptz,
      created_at timestamptz NOT NULL DEFAULT now(),
      recorded_xid xid8 NOT NULL DEFAULT pg_current_xact_id(),
      UNIQUE (workspace_id, handle)
    );
    CREATE INDEX identities_due ON identities (dispatch_at) WHERE dispatch_at IS NOT NULL;

    CREATE TABLE outreach_mailboxes (
      id uuid PRIMARY KEY,
      workspace_id uuid NOT NULL,
      identity_id uuid NOT NULL REFERENCES identities,
      address text NOT NULL,
      sealed_smtp_url bytea NOT NULL,
      sealed_imap_url bytea NOT NULL,
      daily_cap integer NOT NULL,
      is_spare boolean NOT NULL,
      status text NOT NULL DEFAULT 'active',
      health integer NOT NULL,
      cold_count integer NOT NULL DEFAULT 0,
      counted_at timestamptz NOT NULL DEFAULT 'epoch',
      smtp_error text,
      imap_error text,
      uid_validity text,
      last_uid bigint NOT NULL DEFAULT 0,
      -- Whatever arrived before this has been read.
      polled_at timestamptz,
      -- The next poll. Null once the login has failed.
      due_at timestamptz DEFAULT now(),
      claimed_at timestamptz,
      claimed_by integer,
      created_at timestamptz NOT NULL DEFAULT now(),
      recorded_xid xid8 NOT NULL DEFAULT pg_current_xact_id()
    );
    CREATE INDEX outreach_mailboxes_identity ON outreach_mailboxes (identity_id);
    CREATE INDEX outreach_mailboxes_due ON outreach_mailboxes (due_at) WHERE claimed_by IS NULL;
    CREATE INDEX outreach_mailboxes_claimed ON outreach_mailboxes (claimed_by) WHERE claimed_by IS NOT NULL;

    CREATE TABLE outreach_recipients (
      workspace_id uuid NOT NULL,
      identity_id uuid NOT NULL,
      recipient_key text COLLATE "C" NOT NULL,
      do_not_contact boolean NOT NULL DEFAULT false,
      soft_bounce_count integer NOT NULL DEFAULT 0,
      mailbox_id uuid,
      has_replied boolean NOT NULL DEFAULT false,
      unanswered integer NOT NULL DEFAULT 0,
      active_at timestamptz NOT NULL DEFAULT now(),
      PRIMARY KEY (identity_id, recipient_key)
    );
    CREATE INDEX outreach_recipients_pinned ON outreach_recipients (mailbox_id);
    CREATE INDEX outreach_recipients_idle ON outreach_recipients (active_at) WHERE NOT do_not_contact;

    CREATE TABLE outreach_conversations (
      id uuid PRIMARY KEY,
      workspace_id uuid NOT NULL,
      identity_id uuid NOT NULL,
      recipient text NOT NULL,
      recipient_key text COLLATE "C" NOT NULL,
      subject text NOT NULL,
      latest_inbound_sentiment text,
      -- Null while its first mail is still queued.
      last_message_at timestamptz,
      -- The no-reply timer, and when it is next looked at.
      timer jsonb,
      timer_at timestamptz,
      active_at timestamptz NOT NULL DEFAULT now(),
      recorded_xid xid8 NOT NULL DEFAULT pg_current_xact_id()
    );
    CREATE INDEX outreach_conversations_newest ON outreach_conversations (identity_id, id);
    CREATE INDEX outreach_conversations_recipient ON outreach_conversations (identity_id, recipient_key);
    CREATE INDEX outreach_conversations_timer ON outreach_conversations (timer_at) WHERE timer_at IS NOT NULL;
    CREATE INDEX outreach_conversations_idle ON outreach_conversations (active_at);

    -- The id of an outbound one is that of its timeline.
    CREATE TABLE outreach_messages (
      id uuid PRIMARY KEY,
      workspace_id uuid NOT NULL,
      identity_id uuid NOT NULL,
      conversation_id uuid NOT NULL REFERENCES outreach_conversations ON DELETE CASCADE,
      kind text NOT NULL,
      message_id_header text COLLATE "C",
      sender text NOT NULL,
      recipient text NOT NULL,
      subject text NOT NULL,
      text text,
      html text,
      sentiment text,
      created_at timestamptz NOT NULL,
      -- Set while it waits for the sentiment endpoint.
      due_at timestamptz,
      claimed_at timestamptz,
      claimed_by integer
    );
    CREATE INDEX outreach_messages_thread ON outreach_messages (conversation_id, created_at);
    CREATE INDEX outreach_messages_header ON outreach_messages USING hash (message_id_header);
    CREATE INDEX outreach_messages_age ON outreach_messages (created_at);
    CREATE INDEX outreach_messages_due ON outreach_messages (due_at) WHERE due_at IS NOT NULL;
    CREATE INDEX outreach_messages_claimed ON outreach_messages (claimed_by) WHERE claimed_by IS NOT NULL;

    CREATE TABLE outreach_pending (
      id uuid PRIMARY KEY,
      position bigint GENERATED ALWAYS AS IDENTITY,
      workspace_id uuid NOT NULL,
      identity_id uuid NOT NULL,
      conversation_id uuid NOT NULL,
      email_id uuid NOT NULL,
      recipient text NOT NULL,
      recipient_key text COLLATE "C" NOT NULL,
      subject text NOT NULL,
      text text,
      html text,
      no_reply_after double precision,
      send_class text NOT NULL,
      estimated_at timestamptz NOT NULL,
      attempts integer NOT NULL DEFAULT 0,
      last_error text,
      -- Not before this; pacing may make it later.
      due_at timestamptz NOT NULL,
      claimed_at timestamptz,
      claimed_by integer,
      -- Of the latest attempt.
      mailbox_id uuid,
      message_id_header text,
      recorded_xid xid8 NOT NULL DEFAULT pg_current_xact_id()
    );
    CREATE INDEX outreach_pending_recipient ON outreach_pending (identity_id, recipient_key);
    CREATE INDEX outreach_pending_conversation ON outreach_pending (conversation_id);
    CREATE INDEX outreach_pending_claimed ON outreach_pending (claimed_by) WHERE claimed_by IS NOT NULL;

    -- Each mail that a poll has dealt with, so that none counts twice under a new UID.
    CREATE TABLE outreach_inbound (
      workspace_id uuid NOT NULL,
      identity_id uuid NOT NULL,
      fingerprint text COLLATE "C" NOT NULL,
      mailbox text NOT NULL,
      uid bigint NOT NULL,
      skipped_because text,
      seen_at timestamptz NOT NULL DEFAULT now(),
      recorded_xid xid8 NOT NULL DEFAULT pg_current_xact_id(),
      PRIMARY KEY (identity_id, fingerprint)
    );
    CREATE INDEX outreach_inbound_age ON outreach_inbound (seen_at);

    CREATE TABLE identity_events (
      workspace_id uuid NOT NULL,
      identity_id uuid NOT NULL,
      seq integer NOT NULL,
      id uuid NOT NULL,
      type text NOT NULL,
      occurred_at timestamptz NOT NULL,
      data jsonb NOT NULL,
      PRIMARY KEY (identity_id, seq)
    );
    CREATE INDEX identity_events_age ON identity_events (occurred_at);

    CREATE TABLE identity_outbox (
      position bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
      event jsonb NOT NULL
    );
    CREATE TABLE outreach_observation_outbox (LIKE identity_outbox INCLUDING ALL);

    ALTER TABLE webhook_endpoints ADD stream text NOT NULL DEFAULT 'email';
    ALTER TABLE webhook_notices ADD stream text NOT NULL DEFAULT 'email';
  `;
}
