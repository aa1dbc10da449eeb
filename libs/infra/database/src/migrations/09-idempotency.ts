import { SqlMigration } from './sql-migration';

export class Idempotency1797811200009 extends SqlMigration {
  protected readonly sql = `
    CREATE TABLE idempotency_keys (
      workspace_id uuid NOT NULL,
      key text COLLATE "C" NOT NULL,
      -- The request that holds the key, and until when: soon while it runs, a day once answered.
      request_id text NOT NULL,
      expires_at timestamptz NOT NULL,
      fingerprint bytea,
      sealed_answer bytea,
      PRIMARY KEY (workspace_id, key)
    );
    CREATE INDEX idempotency_keys_expiry ON idempotency_keys (expires_at);
  `;
}
