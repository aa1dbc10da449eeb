import { SqlMigration } from './sql-migration';

/** The projector fills the new columns and keywords afterwards, while history is in use. */
export class Finding1797811200031 extends SqlMigration {
  protected readonly sql = `
    LOCK TABLE periods, messages, recipients, events, superseded_events, rollups;

    ALTER TABLE messages ADD sending_domain text COLLATE "C";
    ALTER TABLE recipients
      ADD bounce_rule text,
      ADD enhanced_status text,
      ADD late_bounce jsonb,
      ADD provider_key text,
      ADD other_addresses text COLLATE "C";

    -- A paste finds an id in any letter case.
    CREATE FUNCTION in_lower_case(ids text[]) RETURNS text[] IMMUTABLE PARALLEL SAFE
      RETURN lower(ids::text COLLATE "C")::text[];
    DROP INDEX messages_header, messages_queue_ids;
    CREATE INDEX messages_header ON messages (lower(left(message_id_header, 200)));
    CREATE INDEX messages_queue_ids ON messages USING gin (in_lower_case(queue_ids));

    -- Every row has that time. The condition keeps look-ups by id from an index that they would read whole.
    CREATE INDEX recipients_newest ON recipients (workspace_id, accepted_at, email_id, id)
      WHERE accepted_at IS NOT NULL;
    CREATE EXTENSION IF NOT EXISTS pg_trgm;
    -- Whoever installed it earlier may have chosen a schema that is not searched.
    DO $$ BEGIN
      EXECUTE format(
        $index$CREATE INDEX recipients_parts ON recipients
          USING gin ((address_key || coalesce(' ' || other_addresses, '')) %s.gin_trgm_ops)$index$,
        (SELECT extnamespace::regnamespace FROM pg_extension WHERE extname = 'pg_trgm')
      );
    END $$;

    -- The rows that an earlier version wrote last. Its keywords lack this one.
    CREATE INDEX messages_behind ON messages (workspace_id, id) WHERE '2' <> ALL(keywords);
    CREATE INDEX recipients_behind ON recipients (workspace_id, email_id) WHERE '2' <> ALL(keywords);

    -- The workspaces whose rollups an earlier version has added to.
    CREATE TABLE recounts_due (workspace_id uuid PRIMARY KEY);
    INSERT INTO recounts_due
    SELECT id FROM workspaces WHERE EXISTS (SELECT FROM messages WHERE workspace_id = workspaces.id);

    -- A day that cannot be counted again keeps the nearest figure that it has.
    ALTER TABLE rollups ADD late_bounces integer NOT NULL DEFAULT 0, ADD taken_back integer NOT NULL DEFAULT 0;
    UPDATE rollups SET late_bounces = oob_bounces, taken_back = oob_bounces WHERE oob_bounces <> 0;

    -- Deferrals now count by their code, so it tells their kinds apart.
    CREATE OR REPLACE FUNCTION event_kind(told_by uuid, is_restored boolean, detail jsonb)
      RETURNS bigint IMMUTABLE PARALLEL SAFE
      RETURN hashtextextended(
        ARRAY[
          told_by::text, is_restored::text,
          detail ->> 'country', detail ->> 'is_prefetched', detail ->> 'sending_ip',
          detail ->> 'is_to_relay', detail ->> 'bounce_type', detail ->> 'bounce_rule',
          detail ->> 'enhanced_status', detail ->> 'bounce_code',
          (detail ->> 'remote_host' <> '')::text,
          (detail ->> 'mailbox_provider' <> '')::text,
          (detail ->> 'mailbox_provider_region' <> '')::text
        ]::text,
        0
      );
    DROP INDEX events_long;
    CREATE INDEX events_long
      ON events (recipient_id, type, event_kind(told_by, is_restored, detail), occurred_at, id)
      WHERE told_by IS NOT NULL;
  `;
}
