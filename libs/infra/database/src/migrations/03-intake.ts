import { SqlMigration } from './sql-migration';

export class Intake1797811200003 extends SqlMigration {
  protected readonly sql = `
    CREATE TABLE correlation_state (
      workspace_id uuid NOT NULL,
      key text COLLATE "C" NOT NULL,
      value text NOT NULL,
      -- By the day, so that most updates leave the index alone.
      touched_on date NOT NULL DEFAULT current_date,
      PRIMARY KEY (workspace_id, key)
    ) WITH (fillfactor = 80);
    CREATE INDEX correlation_state_age ON correlation_state (touched_on);

    CREATE TABLE line_counts (
      workspace_id uuid PRIMARY KEY,
      used bigint NOT NULL,
      ignored bigint NOT NULL,
      not_understood bigint NOT NULL,
      refused bigint NOT NULL,
      samples text[] NOT NULL
    );
  `;
}
