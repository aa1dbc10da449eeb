import { SqlMigration } from './sql-migration';

/** By this index, ingest finds the acceptances that must go ahead of a relay's log lines. */
export class WaitingAcceptances1797811200027 extends SqlMigration {
  protected readonly sql = `
    CREATE INDEX observation_outbox_accepted ON observation_outbox ((event ->> 'email_id'))
      WHERE event -> 'event' ->> 'type' = 'email.accepted';
  `;
}
