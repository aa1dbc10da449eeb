import { scrub, sumOverBatches, type Database } from '@mailtrail/database';
import { isStandIn, uuidOf, type ErasedAddress } from '@mailtrail/events';

/**
 * A stand-in keeps the address's place in a send, since the other copies are known by theirs. The
 * sender refuses mail to it and from it. A send that has no other recipient is deleted.
 */
export async function eraseFromSending(
  database: Database,
  address: ErasedAddress,
): Promise<number> {
  const changed = [
    await scrub(database, address, {
      table: 'sends',
      key: ['id'],
      columns: ['sender_key', 'recipient_keys', 'send'],
    }),
    await scrub<{ content: string }>(database, address, {
      table: 'queued_sends',
      key: ['id'],
      columns: ['content'],
      revise: (row) => ({ ...row, content: address.redactJson(row.content) }),
      rowsAtOnce: 1,
    }),
    await scrub(database, address, {
      table: 'queued_copies',
      key: ['send_id', 'position'],
      columns: ['last_deferral'],
    }),
  ];

  await sumOverBatches<{ id: string; recipient_keys: string[] }>(
    database,
    {
      text: 'SELECT id, recipient_keys FROM sends WHERE workspace_id = $1 AND recipient_keys @> ARRAY[$2]',
      parameters: [uuidOf(address.workspaceId), address.standIn],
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
  return changed.reduce((sum, count) => sum + count);
}
