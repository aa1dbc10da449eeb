import { SqlMigration } from './sql-migration';

const asText = (time: string): string =>
  `to_char(${time} AT TIME ZONE 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS.MS"Z"')`;

export class BounceEvidence1797811200019 extends SqlMigration {
  protected readonly sql = `
    ALTER TABLE suppressions
      ADD bounced_at timestamptz,
      ADD bounce_description text,
      -- Events made it, and no person has asked for it too. Null where the first release wrote it.
      ADD is_automatic boolean;

    -- Each address's bounces, and the deliveries that speak against them.
    CREATE TABLE bounce_evidence (
      workspace_id uuid NOT NULL,
      touched_at timestamptz NOT NULL DEFAULT now(),
      -- The record that the address had when it was last weighed.
      suppression_id uuid,
      email text COLLATE "C" NOT NULL,
      bounces jsonb NOT NULL DEFAULT '[]',
      proofs jsonb NOT NULL DEFAULT '[]',
      PRIMARY KEY (workspace_id, email)
    ) WITH (fillfactor = 90);

    -- The bounces that history still has of the addresses with an automatic record.
    CREATE VIEW recorded_bounces AS
      SELECT s.workspace_id, s.email, s.id AS suppression_id, s.is_provisional,
        e.id, e.email_id, e.recipient_id, e.occurred_at, e.recorded_at,
        e.recipient_id = s.source_recipient_id AS is_source,
        coalesce(e.detail ->> 'bounce_type' = 'hard', false) AS is_hard,
        left(e.detail ->> 'bounce_description', 1000) AS description
      FROM suppressions s
      JOIN recipients r ON (r.workspace_id, r.address_key) = (s.workspace_id, s.email)
      JOIN events e ON (e.workspace_id, e.period, e.email_id, e.recipient_id)
        = (r.workspace_id, r.period, r.email_id, r.id)
      WHERE s.reason = 'hard_bounce' AND s.source_recipient_id IS NOT NULL
        AND e.type IN ('email.bounced', 'email.out_of_band_bounce');

    UPDATE suppressions s SET bounced_at = b.occurred_at, bounce_description = b.description
    FROM (
      SELECT DISTINCT ON (workspace_id, suppression_id) * FROM recorded_bounces WHERE is_source
      ORDER BY workspace_id, suppression_id, is_hard DESC, occurred_at
    ) b
    WHERE (s.workspace_id, s.id) = (b.workspace_id, b.suppression_id);

    -- The runs hold TypeIDs, whose 26 digits are two zero bits and a UUID.
    CREATE FUNCTION uuid_of_type_id(id text) RETURNS uuid LANGUAGE sql IMMUTABLE AS $$
      SELECT (lpad(to_hex(substr(bits, 3, 64)::bit(64)::bigint), 16, '0')
        || lpad(to_hex(substr(bits, 67, 64)::bit(64)::bigint), 16, '0'))::uuid
      FROM (
        SELECT string_agg(
          (strpos('0123456789abcdefghjkmnpqrstvwxyz', substr(right(id, 26), n, 1)) - 1)::bit(5)::text,
          '' ORDER BY n
        ) AS bits
        FROM generate_series(1, 26) n
      ) digits
    $$;

    WITH hard AS (
      SELECT *, row_number() OVER (
        PARTITION BY workspace_id, email ORDER BY is_source DESC, occurred_at DESC
      ) AS rank
      FROM recorded_bounces WHERE is_hard AND NOT is_provisional
    ), soft AS (
      SELECT workspace_id, email, uuid_of_type_id(b.id) AS id, b.occurred_at,
        uuid_of_type_id(b.email_id) AS email_id, uuid_of_type_id(b.recipient_id) AS recipient_id
      FROM soft_bounce_runs,
        jsonb_to_recordset(bounces) b (id text, occurred_at timestamptz, email_id text, recipient_id text)
    ), told AS (
      SELECT workspace_id, email, id, recorded_at, 'hard' AS kind, occurred_at, email_id,
        recipient_id, description
      FROM hard WHERE rank <= 100
      UNION ALL
      SELECT workspace_id, email, id, 'epoch', 'soft', occurred_at, email_id, recipient_id, NULL
      FROM soft
    )
    INSERT INTO bounce_evidence (workspace_id, email, suppression_id, bounces)
    SELECT t.workspace_id, t.email, s.id, jsonb_agg(
      jsonb_build_object(
        'id', t.id, 'version', ${asText('t.recorded_at')}, 'kind', t.kind,
        'occurred_at', ${asText('t.occurred_at')}, 'email_id', t.email_id,
        'recipient_id', t.recipient_id,
        'description', coalesce(
          t.description, CASE WHEN t.recipient_id = s.source_recipient_id THEN s.bounce_description END
        ),
        -- It made a record, which a person has removed.
        'is_dismissed', s.id IS NULL AND cause.event_id IS NOT NULL
      ) ORDER BY t.occurred_at, t.id
    )
    FROM (SELECT DISTINCT ON (workspace_id, email, id) * FROM told ORDER BY workspace_id, email, id, kind) t
    LEFT JOIN suppressions s ON (s.workspace_id, s.email, s.reason) = (t.workspace_id, t.email, 'hard_bounce')
    LEFT JOIN suppression_causes cause ON (cause.workspace_id, cause.event_id) = (t.workspace_id, t.id)
    GROUP BY t.workspace_id, t.email, s.id;

    DROP VIEW recorded_bounces;
    DROP FUNCTION uuid_of_type_id;
  `;
}
