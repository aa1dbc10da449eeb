import { SqlMigration } from './sql-migration';

export class StreamPositions1797811200026 extends SqlMigration {
  protected readonly sql = `
    CREATE TABLE stream_positions (
      consumer_group text NOT NULL,
      topic text NOT NULL,
      partition int NOT NULL,
      topic_id text NOT NULL,
      next_offset bigint NOT NULL,
      leader_epoch int,
      revision int NOT NULL,
      is_shared boolean NOT NULL,
      last_record_at timestamptz,
      PRIMARY KEY (consumer_group, topic, partition)
    ) WITH (fillfactor = 50);

    CREATE TABLE stream_restore (
      is_the_row boolean PRIMARY KEY DEFAULT true CHECK (is_the_row),
      noticed_at timestamptz NOT NULL
    );

    CREATE TABLE stream_gaps (
      id uuid PRIMARY KEY DEFAULT gen_random_uuid(),
      consumer_group text NOT NULL,
      topic text NOT NULL,
      partition int NOT NULL,
      revision int,
      cause text NOT NULL,
      from_offset bigint,
      to_offset bigint,
      records bigint,
      missed_since timestamptz,
      noticed_at timestamptz NOT NULL DEFAULT now(),
      last_noticed_at timestamptz NOT NULL DEFAULT now(),
      acknowledged_at timestamptz,
      recorded_xid xid8 NOT NULL DEFAULT era_xact_id()
    );
    CREATE UNIQUE INDEX stream_gaps_open ON stream_gaps (consumer_group, topic, partition, cause)
      WHERE acknowledged_at IS NULL;
  `;
}
