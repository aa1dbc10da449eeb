import { scrub, type Database } from '@mailtrail/database';
import type { ErasureBatch } from '@mailtrail/events';
import { withoutMessage } from './rules/payload';

/** A delivery that is still due goes out with the stand-in, so that no receiver misses an event. */
export async function eraseFromWebhooks(database: Database, batch: ErasureBatch): Promise<void> {
  const bodies = (table: string, key: string[]): Promise<void> =>
    scrub<{ body: string | null }>(database, batch, {
      table,
      key,
      columns: ['body'],
      revise: (row, address) => ({
        ...row,
        body:
          row.body &&
          address.redactJson(withoutMessage(row.body, (recipient) => address.isIn(recipient))),
      }),
    });
  await bodies('webhook_notices', ['workspace_id', 'id']);
  await scrub(database, batch, {
    table: 'webhook_notices',
    key: ['workspace_id', 'id'],
    columns: ['subaccount_id'],
  });
  await bodies('webhook_deliveries', ['endpoint_id', 'event_id']);
  await scrub(database, batch, {
    table: 'webhook_attempts',
    key: ['endpoint_id', 'attempted_at', 'id'],
    columns: ['response_body', 'error'],
  });
}
