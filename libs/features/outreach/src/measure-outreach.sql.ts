import type { Sql } from '@mailtrail/database';

const COUNTED = {
  pending_sends: 'outreach_pending',
  failing_mailboxes: `outreach_mailboxes
    WHERE status = 'active' AND coalesce(smtp_error, imap_error) IS NOT NULL`,
  retired_mailboxes: `outreach_mailboxes WHERE status <> 'active'`,
};

export type OutreachMeasure = keyof typeof COUNTED;

/** A count over all workspaces. */
export async function measureOutreach(sql: Sql, measure: OutreachMeasure): Promise<number> {
  const [row] = await sql.query<{ count: number }>(`SELECT count(*)::int FROM ${COUNTED[measure]}`);
  return row?.count ?? 0;
}
