import { SqlMigration } from './sql-migration';

/** By this index, mail is kept from those whose unsubscribe has yet to reach the stream. */
export class WaitingUnsubscribes1797811200029 extends SqlMigration {
  protected readonly sql = `
    CREATE INDEX observation_outbox_unsubscribed
      ON observation_outbox (lower(event -> 'event' ->> 'recipient'))
      WHERE event -> 'event' ->> 'type' IN ('email.unsubscribed', 'email.list_unsubscribed');
  `;
}
