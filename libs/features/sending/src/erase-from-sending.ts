import { scrub, sumOverBatches, type Database } from '@mailtrail/database';
import { isStandIn, uuidOf, type ErasureBatch } from '@mailtrail/events';

/**
 * A stand-in keeps the address's place in a send, since the other copies are known by theirs. The
 * sender refuses mail to it and from it. A send that has no other recipient is deleted.
 */
export async function eraseFromSending(database: Database, batch: ErasureBatch): Promise<void> {
  await scrub(database, batch, {
    table: 'sends',
    key: ['id'],
    columns: ['sender_key', 'recipient_keys', 'send'],
  });
  await scrub<{ content: string }>(database, batch, {
    table: 'queued_sends',
    key: ['id'],
    columns: ['content'],
    revise: (row, address) => ({ ...row, content: address.redactJson(row.content) }),
    rowsAtOnce: 1,
  });
  await scrub(database, batch, {
    table: 'queued_copies',
    key: ['send_id', 'position'],
    columns: ['last_deferral'],
  });

  await sumOverBatches<{ id: string; recipient_keys: string[] }>(
    database,
    {
      text: 'SELECT id, recipient_keys FROM sends WHERE workspace_id = $1 AND recipient_keys && $2',
      parameters: [uuidOf(batch.workspaceId), batch.addresses.map(({ standIn }) => standIn)],
      size: 200,
    },
    async (sql, sends) => {
      const ids = sends.filter((send) => send.recipient_keys.every(isStandIn)).map(({ id }) => id);
      // In this order, so that the copies of a send that is just being released go too.
      await sql.query('DELETE FROM queued_sends WHERE id = ANY ($1)', [ids]);
      await sql.query('DELETE FROM queued_copies WHERE send_id = ANY ($1)', [ids]);
      await sql.query('DELETE FROM sends WHERE id = ANY ($1)', [ids]);
      return ids.length;
    },
  );
}
