import { SqlMigration } from './sql-migration';

export class RebuildAndErasure1797811200015 extends SqlMigration {
  protected readonly sql = `
    -- The UTC days whose rollups count something that has expired, and so cannot be counted again.
    CREATE TABLE settled_days (
      workspace_id uuid NOT NULL,
      day timestamptz NOT NULL,
      period integer NOT NULL,
      PRIMARY KEY (workspace_id, day, period)
    ) PARTITION BY LIST (period);
    CREATE TABLE settled_days_1 PARTITION OF settled_days (period DEFAULT 1) FOR VALUES IN (1);

    CREATE TABLE erasures (
      id uuid PRIMARY KEY,
      workspace_id uuid NOT NULL,
      -- A keyed hash of the address. The address itself is kept only until the work is done.
      digest text COLLATE "C" NOT NULL,
      sealed_address bytea,
      created_at timestamptz NOT NULL DEFAULT now(),
      -- What happened to the address up to this time is not stored again.
      erased_until timestamptz,
      -- The consumer group that has yet to get through its input.
      waiting_for text,
      rows_changed bigint NOT NULL DEFAULT 0,
      completed_at timestamptz,
      CHECK ((sealed_address IS NULL) <> (completed_at IS NULL))
    );
    CREATE INDEX erasures_address ON erasures (workspace_id, digest);
    CREATE INDEX erasures_latest ON erasures (workspace_id, erased_until);
    CREATE INDEX erasures_pending ON erasures (id) WHERE completed_at IS NULL;
  `;
}
