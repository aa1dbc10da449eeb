// What the labels of the messages that were read last can come from, for previews.
import { deleteBatch, LOCKS, type Database, type Sql } from '@mailtrail/database';
import { idOf, storableText, uuidOf, type ErasureBatch } from '@mailtrail/events';
import type { LoggedMail } from '@mailtrail/sources';
import type { Sample } from './rules/preview';

export const MAX_SAMPLES = 200;
/** As long as the readers remember the same. */
const LIFETIME_DAYS = 10;
const MAX_HEADERS = 50;
const MAX_VALUE_LENGTH = 500;

/** Does nothing while another copy of ingest is at it, whose samples are as good. */
export function keepSamples(
  database: Database,
  workspaceId: string,
  samples: Sample[],
): Promise<void> {
  const rows = samples.map(({ emailId, mail }) => ({
    email_id: uuidOf(emailId),
    mail: shortened(mail),
  }));
  return database.transaction(async (sql) => {
    const [lock] = await sql.query<{ is_free: boolean }>(
      'SELECT pg_try_advisory_xact_lock($1, hashtext($2)) AS is_free',
      [LOCKS.labelSamples, workspaceId],
    );
    if (!lock?.is_free) return;
    await sql.query(
      `INSERT INTO label_samples AS stored (workspace_id, email_id, mail)
       SELECT $1, email_id, mail FROM jsonb_to_recordset($2) AS sample (email_id uuid, mail jsonb)
       ON CONFLICT (workspace_id, email_id) DO UPDATE SET mail = excluded.mail, seen_at = now()`,
      [uuidOf(workspaceId), JSON.stringify(rows)],
    );
    await sql.query(
      `DELETE FROM label_samples WHERE workspace_id = $1 AND email_id IN (
         SELECT email_id FROM label_samples WHERE workspace_id = $1
         ORDER BY seen_at DESC, email_id DESC OFFSET ${MAX_SAMPLES})`,
      [uuidOf(workspaceId)],
    );
  });
}

/** The last one first. */
export async function recentSamples(sql: Sql, workspaceId: string): Promise<Sample[]> {
  const rows = await sql.query<{ email_id: string; mail: LoggedMail }>(
    `SELECT email_id, mail FROM label_samples WHERE workspace_id = $1
     ORDER BY seen_at DESC, email_id DESC`,
    [uuidOf(workspaceId)],
  );
  return rows.map(({ email_id, mail }) => ({ emailId: idOf('em', email_id), mail }));
}

/** Answers true if there may be more to delete. */
export function expireSamples(sql: Sql): Promise<boolean> {
  const where = `seen_at < now() - interval '${LIFETIME_DAYS} days'`;
  return deleteBatch(sql, { table: 'label_samples', where, limit: 10_000 });
}

/** A sample does not name its recipients, of whom its subject may tell. So all of them go. */
export function eraseFromLabels(database: Database, { workspaceId }: ErasureBatch): Promise<void> {
  return database.transaction(async (sql) => {
    await sql.query('SELECT pg_advisory_xact_lock($1, hashtext($2))', [
      LOCKS.labelSamples,
      workspaceId,
    ]);
    await sql.query('DELETE FROM label_samples WHERE workspace_id = $1', [uuidOf(workspaceId)]);
  });
}

function shortened(mail: LoggedMail): LoggedMail {
  const headers = mail.headers
    ?.slice(0, MAX_HEADERS)
    .map((header) =>
      header.value.length > MAX_VALUE_LENGTH
        ? { name: header.name, value: storableText(header.value, MAX_VALUE_LENGTH), isCut: true }
        : header,
    );
  return { ...mail, headers };
}
