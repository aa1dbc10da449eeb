import { scrub, type Database } from '@mailtrail/database';
import type { ErasedAddress, ErasureBatch } from '@mailtrail/events';
import { withoutMessage } from './rules/payload';

interface Sent {
  body: string | null;
}

/** A delivery that is still due goes out with the stand-in, so that no receiver misses an event. */
export async function eraseFromWebhooks(database: Database, batch: ErasureBatch): Promise<void> {
  await scrub<Sent & { subaccount_id: string | null }>(database, batch, {
    table: 'webhook_notices',
    key: ['workspace_id', 'id'],
    columns: ['body', 'subaccount_id'],
    revise: (row, address) => ({
      ...withRedactedBody(row, address),
      subaccount_id: address.redact(row.subaccount_id),
    }),
  });
  await scrub<Sent>(database, batch, {
    table: 'webhook_deliveries',
    key: ['endpoint_id', 'event_id'],
    columns: ['body'],
    revise: withRedactedBody,
  });
  await scrub(database, batch, {
    table: 'webhook_attempts',
    key: ['endpoint_id', 'attempted_at', 'id'],
    columns: ['response_body', 'error'],
  });
}

function withRedactedBody(row: Sent, address: ErasedAddress): Sent {
  const body =
    row.body &&
    address.redactJson(withoutMessage(row.body, (recipient) => address.isIn(recipient)));
  return { ...row, body };
}
