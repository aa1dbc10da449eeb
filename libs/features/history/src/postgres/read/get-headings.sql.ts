import type { Sql } from '@mailtrail/database';
import { idOf, uuidOf } from '@mailtrail/events';
import type { Heading } from '../../history-store';
import { SUBACCOUNT } from '../rollups/groups.sql';

export async function getHeadings(
  sql: Sql,
  workspaceId: string,
  emailIds: string[],
): Promise<Map<string, Heading>> {
  if (emailIds.length === 0) return new Map();
  const rows = await sql.query<Heading & { asked: string }>(
    `SELECT asked, message_id_header, queue_ids, sender, subject,
       ${SUBACCOUNT} AS subaccount_id
     FROM unnest($2::uuid[]) asked, LATERAL (
       SELECT * FROM messages WHERE workspace_id = $1 AND id = asked
       UNION ALL
       SELECT * FROM messages WHERE workspace_id = $1 AND id = (
         SELECT email_id FROM legs WHERE workspace_id = $1 AND leg_email_id = asked
         ORDER BY accepted_at, email_id LIMIT 1
       )
       LIMIT 1
     ) message`,
    [uuidOf(workspaceId), [...new Set(emailIds)].map(uuidOf)],
  );
  return new Map(rows.map(({ asked, ...heading }) => [idOf('em', asked), heading]));
}
