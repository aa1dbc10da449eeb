import { scrubOutbox, type Database, type Sql } from '@mailtrail/database';
import { uuidOf, type ErasedAddress } from '@mailtrail/events';
import { addSuppressions } from './changes.sql';

/**
 * The records stay, and no longer say which message they came of. `suppression_causes` stays too:
 * it holds only ids, and keeps a replay from bringing back a record that was removed.
 */
export async function eraseFromSuppressions(
  database: Database,
  address: ErasedAddress,
): Promise<number> {
  const changed = await database.query(
    `WITH records AS (
       UPDATE suppressions SET source_email_id = NULL, source_recipient_id = NULL
       WHERE workspace_id = $1 AND email = $2 AND source_email_id IS NOT NULL RETURNING 1
     ), runs AS (
       DELETE FROM soft_bounce_runs WHERE workspace_id = $1 AND email = $2 RETURNING 1
     )
     TABLE records UNION ALL TABLE runs`,
    [uuidOf(address.workspaceId), address.key],
  );
  return changed.length + (await scrubOutbox(database, address, 'suppression_outbox'));
}

/** Call in a transaction. Keeps marketing mail from an address for good, unless a record does already. */
export async function barFromMarketing(
  sql: Sql,
  workspaceId: string,
  email: string,
): Promise<void> {
  const lasting = await sql.query(
    `SELECT FROM suppressions
     WHERE workspace_id = $1 AND email = $2 AND expires_at IS NULL AND NOT is_provisional`,
    [uuidOf(workspaceId), email],
  );
  if (lasting.length === 0)
    await addSuppressions(sql, [{ workspace_id: workspaceId, email, reason: 'unsubscribe' }]);
}
