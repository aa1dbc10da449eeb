import { SqlMigration } from './sql-migration';

export class LongTimelines1797811200025 extends SqlMigration {
  protected readonly sql = `
    LOCK TABLE periods, messages, recipients, events, superseded_events;

    -- Rows are copied from the one table to the other by position, so superseded_xid must stay last.
    DROP VIEW event_versions;
    ALTER TABLE events ADD told_by uuid;
    ALTER TABLE superseded_events RENAME superseded_xid TO moved_xid;
    ALTER TABLE superseded_events ADD told_by uuid, ADD superseded_xid xid8;
    UPDATE superseded_events SET superseded_xid = moved_xid;
    ALTER TABLE superseded_events DROP moved_xid, ALTER superseded_xid SET NOT NULL;
    CREATE VIEW event_versions AS
      SELECT *, NULL::xid8 AS superseded_xid FROM events
      UNION ALL
      SELECT * FROM superseded_events;

    UPDATE events SET told_by = recipient_id FROM recipients r
    WHERE r.deferral_count + r.open_count + r.click_count > 200
      AND (events.workspace_id, events.period, events.email_id, events.recipient_id)
        = (r.workspace_id, r.period, r.email_id, r.id);

    -- Equal for two events of one type that count alike, and that say as much of their mailbox provider.
    CREATE FUNCTION event_kind(told_by uuid, is_restored boolean, detail jsonb) RETURNS bigint
      IMMUTABLE PARALLEL SAFE
      RETURN hashtextextended(
        ARRAY[
          told_by::text, is_restored::text,
          detail ->> 'country', detail ->> 'is_prefetched', detail ->> 'sending_ip',
          detail ->> 'is_to_relay', detail ->> 'bounce_type', detail ->> 'bounce_rule',
          (detail ->> 'remote_host' <> '')::text,
          (detail ->> 'mailbox_provider' <> '')::text,
          (detail ->> 'mailbox_provider_region' <> '')::text
        ]::text,
        0
      );
    CREATE INDEX events_long
      ON events (recipient_id, type, event_kind(told_by, is_restored, detail), occurred_at, id)
      WHERE told_by IS NOT NULL;
  `;
}
