import { SqlMigration } from './sql-migration';

export class Journeys1797811200017 extends SqlMigration {
  protected readonly sql = `
    LOCK TABLE periods, messages, recipients, events, superseded_events;

    ALTER TABLE messages ADD carrier text, ADD send_id uuid;
    ALTER TABLE recipients ADD handed_to text, ADD held_at timestamptz;

    -- Rows are copied from the one table to the other by position, so superseded_xid must stay last.
    DROP VIEW event_versions;
    ALTER TABLE events ADD is_backfill boolean NOT NULL DEFAULT false, ADD published_as uuid;
    ALTER TABLE superseded_events RENAME superseded_xid TO moved_xid;
    ALTER TABLE superseded_events
      ADD is_backfill boolean NOT NULL DEFAULT false, ADD published_as uuid, ADD superseded_xid xid8;
    UPDATE superseded_events SET superseded_xid = moved_xid;
    ALTER TABLE superseded_events DROP moved_xid, ALTER superseded_xid SET NOT NULL;
    CREATE VIEW event_versions AS
      SELECT *, NULL::xid8 AS superseded_xid FROM events
      UNION ALL
      SELECT * FROM superseded_events;

    -- What each carrier told of a recipient, where the timeline does not show all of that.
    CREATE TABLE legs (
      workspace_id uuid NOT NULL,
      -- The message and the recipient that it is part of, and then its own ids for them.
      email_id uuid NOT NULL,
      recipient_id uuid NOT NULL,
      leg_email_id uuid NOT NULL,
      id uuid NOT NULL,
      accepted_at timestamptz NOT NULL,
      period integer NOT NULL,
      names text[] COLLATE "C" NOT NULL,
      story jsonb NOT NULL,
      PRIMARY KEY (id, workspace_id, period)
    ) PARTITION BY LIST (period);
    CREATE INDEX legs_home ON legs (email_id, recipient_id);
    CREATE INDEX legs_own ON legs (leg_email_id, accepted_at);
    CREATE INDEX legs_names ON legs USING gin (names);

    -- Where a leg may meet another: a hash of the point's name, and its time. Rows are only added.
    CREATE TABLE meeting_points (
      key bigint NOT NULL,
      minute integer NOT NULL,
      period integer NOT NULL,
      email_id uuid NOT NULL,
      recipient_id uuid NOT NULL
    ) PARTITION BY LIST (period);
    CREATE INDEX meeting_points_key ON meeting_points (key, minute);

    DO $$
      DECLARE name text; period integer;
      BEGIN
        FOR name, period IN
          SELECT added, id FROM periods, unnest('{legs,meeting_points}'::text[]) added
          WHERE series = 'timelines'
        LOOP
          EXECUTE format(
            'CREATE TABLE %1$s_%2$s PARTITION OF %1$s (period DEFAULT %2$s) FOR VALUES IN (%2$s)',
            name, period
          );
        END LOOP;
      END
    $$;

    -- Corrections that have yet to be published.
    CREATE TABLE correction_outbox (
      position bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
      event jsonb NOT NULL
    );
  `;
}
