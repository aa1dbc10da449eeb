import type { Sql } from '@mailtrail/database';
import type { StoredRecipient } from '../../rules/fold/known-message';
import type { ViewedMessage } from '../../rules/views/recipient-view';
import { loadRecipientRows, withTimelines } from './load-recipients.sql';

/** Neither a path nor a verdict has a use for opens and clicks, of which there can be very many. */
const TOLD_OF = `type < 'email.opened'`;

/**
 * Shows some recipients, in the order of their keys. One that has expired, or has joined another since
 * its key was read, is left out.
 */
export async function loadViews<View>(
  sql: Sql,
  workspace_id: string,
  keys: { email_id: string; id: string }[],
  toView: (recipient: StoredRecipient, message: ViewedMessage) => View,
): Promise<View[]> {
  if (keys.length === 0) return [];
  const found = await sql.query<ViewedMessage & { period: number }>(
    `SELECT *, (
       SELECT story -> 'message' FROM legs
       WHERE (leg_email_id, workspace_id, period) = (m.id, m.workspace_id, m.period)
       ORDER BY accepted_at LIMIT 1
     ) AS own_facts
     FROM messages m WHERE workspace_id = $1 AND id = ANY($2) ORDER BY period`,
    [workspace_id, [...new Set(keys.map(({ email_id }) => email_id))]],
  );
  const messages = new Map(found.map((message) => [message.id, message]));
  const rows = await loadRecipientRows(
    sql,
    keys.map(({ email_id, id }) => {
      return { workspace_id, email_id, id, period: messages.get(email_id)?.period ?? 0 };
    }),
  );
  const recipients = await withTimelines(sql, rows, { eventsWhere: TOLD_OF });
  return recipients.map((each) => toView(each, messages.get(each.row.email_id) as ViewedMessage));
}
