import { SqlMigration } from './sql-migration';

export class ObservationOutbox1797811200016 extends SqlMigration {
  protected readonly sql = `
    -- Copies of the earlier version may be writing, and must wait until the rows have moved.
    LOCK TABLE send_outbox, outreach_observation_outbox;

    CREATE TABLE observation_outbox (
      position bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
      event jsonb NOT NULL
    );
    INSERT INTO observation_outbox (event) SELECT event FROM send_outbox ORDER BY position;
    INSERT INTO observation_outbox (event)
      SELECT event FROM outreach_observation_outbox ORDER BY position;
    DROP TABLE send_outbox, outreach_observation_outbox;

    -- Until they are replaced, those copies fill, drain and scrub the one table under these names.
    CREATE VIEW send_outbox AS SELECT position, event FROM observation_outbox;
    CREATE VIEW outreach_observation_outbox AS SELECT position, event FROM observation_outbox;
  `;
}
