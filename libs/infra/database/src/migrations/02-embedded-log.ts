import { SqlMigration } from './sql-migration';

export class EmbeddedLog1797811200002 extends SqlMigration {
  protected readonly sql = `
    CREATE TABLE log_topics (
      topic text PRIMARY KEY,
      end_offset bigint NOT NULL
    );

    CREATE TABLE log_batches (
      topic text NOT NULL,
      first_offset bigint NOT NULL,
      size integer NOT NULL,
      published_at timestamptz NOT NULL DEFAULT now(),
      records bytea NOT NULL,
      PRIMARY KEY (topic, first_offset)
    );
    -- The records are compressed already.
    ALTER TABLE log_batches ALTER records SET STORAGE EXTERNAL;

    CREATE TABLE log_offsets (
      topic text NOT NULL,
      consumer_group text NOT NULL,
      next_offset bigint NOT NULL,
      PRIMARY KEY (topic, consumer_group)
    );
  `;
}
