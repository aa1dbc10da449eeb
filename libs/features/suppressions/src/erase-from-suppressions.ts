import { inWorkspace, scrub, scrubOutbox, type Database, type Sql } from '@mailtrail/database';
import { uuidOf, type ErasedAddress, type ErasureBatch } from '@mailtrail/events';
import { addSuppressions, keepRecords } from './changes.sql';
import { IS_AUTOMATIC } from './records.sql';

/**
 * The records stay, and no longer name a message or quote a server. `suppression_causes` stays too:
 * it holds only ids, and keeps a replay from bringing back a record that was removed.
 */
export async function eraseFromSuppressions(
  database: Database,
  batch: ErasureBatch,
): Promise<void> {
  for (const address of batch.addresses)
    batch.count(address, await database.transaction((sql) => forgetBounces(sql, address)));
  // The reply to another address can name this one, as after a forward.
  const quoted = (table: string, key: string, ...columns: string[]): Promise<void> =>
    scrub(database, batch, {
      table,
      key: ['workspace_id', key],
      columns,
      revise: (row, address) => ({
        ...row,
        ...Object.fromEntries(columns.map((column) => [column, address.redact(row[column])])),
      }),
    });
  await quoted('bounce_evidence', 'email', 'bounces');
  // A subaccount can be named by its login, which can be an address.
  await quoted('suppressions', 'id', 'bounce_description', 'source_subaccount_id');
  await quoted('suppression_imports', 'id', 'name');
  await scrubOutbox(database, batch, 'suppression_outbox');
}

async function forgetBounces(sql: Sql, address: ErasedAddress): Promise<number> {
  let changed = 0;
  // In the order in which the suppression service takes its locks.
  for (const statement of [
    'DELETE FROM bounce_evidence WHERE workspace_id = $1 AND email = $2',
    'DELETE FROM soft_bounce_runs WHERE workspace_id = $1 AND email = $2',
    `UPDATE suppressions
       SET source_email_id = NULL, source_recipient_id = NULL, source_subaccount_id = NULL,
         bounce_description = NULL, is_automatic = ${IS_AUTOMATIC}
       WHERE workspace_id = $1 AND email = $2
         AND (source_email_id IS NOT NULL OR bounce_description IS NOT NULL)`,
  ]) {
    const parameters = [uuidOf(address.workspaceId), address.key];
    changed += (await sql.query(`${statement} RETURNING 1`, parameters)).length;
  }
  // With the evidence gone, nothing could show that an imported record is needed.
  await keepRecords(sql, inWorkspace(address.workspaceId).and('email = $?', address.key));
  return changed;
}

/** Call in a transaction. Keeps marketing mail from addresses for good, unless a record does already. */
export async function barFromMarketing(
  sql: Sql,
  workspaceId: string,
  emails: string[],
): Promise<void> {
  await keepRecords(sql, inWorkspace(workspaceId).and('email = ANY ($?)', emails));
  const lasting = await sql.query<{ email: string }>(
    `SELECT email FROM suppressions
     WHERE workspace_id = $1 AND email = ANY ($2) AND subaccount_id = '' AND expires_at IS NULL
       AND NOT (reason = 'hard_bounce' AND ${IS_AUTOMATIC})`,
    [uuidOf(workspaceId), emails],
  );
  const barred = new Set(lasting.map(({ email }) => email));
  const drafts = emails
    .filter((email) => !barred.has(email))
    .map((email) => ({ workspace_id: workspaceId, email, reason: 'unsubscribe' as const }));
  if (drafts.length > 0) await addSuppressions(sql, drafts);
}
