import { scrub, type Database } from '@mailtrail/database';
import type { ErasedAddress } from '@mailtrail/events';

/** A delivery that is still due goes out with the stand-in, so that no receiver misses an event. */
export async function eraseFromWebhooks(
  database: Database,
  address: ErasedAddress,
): Promise<number> {
  const bodies = (table: string, key: string[]): Promise<number> =>
    scrub<{ body: string | null }>(database, address, {
      table,
      key,
      columns: ['body'],
      revise: (row) => ({ ...row, body: row.body && address.redactJson(row.body) }),
    });
  return (
    (await bodies('webhook_notices', ['workspace_id', 'id'])) +
    (await bodies('webhook_deliveries', ['endpoint_id', 'event_id'])) +
    (await scrub(database, address, {
      table: 'webhook_attempts',
      key: ['endpoint_id', 'attempted_at', 'id'],
      columns: ['response_body', 'error'],
    }))
  );
}
