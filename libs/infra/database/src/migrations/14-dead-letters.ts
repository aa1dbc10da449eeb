import { SqlMigration } from './sql-migration';

export class DeadLetters1797811200014 extends SqlMigration {
  protected readonly sql = `
    CREATE TABLE dead_letters (
      id uuid PRIMARY KEY,
      recorded_xid xid8 NOT NULL DEFAULT pg_current_xact_id(),
      failed_at timestamptz NOT NULL,
      reason text NOT NULL,
      consumer_group text NOT NULL,
      topic text NOT NULL,
      partition integer NOT NULL,
      record_offset bigint NOT NULL,
      published_at timestamptz NOT NULL,
      key text,
      headers jsonb NOT NULL,
      value bytea NOT NULL,
      parts integer NOT NULL,
      parts_stored integer NOT NULL DEFAULT 1,
      replayed_at timestamptz,
      -- A replay has been asked for, and is not yet published.
      is_due boolean NOT NULL DEFAULT false,
      replay_error text
    );
    CREATE INDEX dead_letters_newest ON dead_letters (failed_at, record_offset, id);
    CREATE INDEX dead_letters_due ON dead_letters (failed_at, record_offset) WHERE is_due;
  `;
}
