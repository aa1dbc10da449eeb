import type { Sql } from '@mailtrail/database';
import { uuidOf } from '@mailtrail/events';
import { INDEX_VERSION } from '../../rules/search/keywords';
import { isKept } from '../periods/periods.sql';
import { IS_OWN_MESSAGE } from '../rollups/groups.sql';

/** As the indexes `messages_behind` and `recipients_behind` have it. */
const IS_BEHIND = `'${INDEX_VERSION}' <> ALL(keywords)`;

/** Each gives the `workspace_id` and the message's `id` of such rows. */
const BEHIND = [
  `SELECT workspace_id, id FROM messages m WHERE ${IS_BEHIND} AND ${isKept('m')}`,
  `SELECT workspace_id, email_id AS id FROM recipients r WHERE ${IS_BEHIND} AND ${isKept('r')}
     AND EXISTS (SELECT FROM messages m WHERE ${IS_OWN_MESSAGE} OFFSET 0)`,
];
/** It also keeps the planner to those indexes, however many such rows it expects. */
const NEWEST_FIRST = 'ORDER BY workspace_id DESC, id DESC';

/** Whether an earlier version wrote some of a workspace's history, and that is yet to be put right. */
export async function isBehind(sql: Sql, workspaceId: string): Promise<boolean> {
  const firsts = BEHIND.map(
    (rows) => `(SELECT FROM (${rows}) behind WHERE workspace_id = $1 ${NEWEST_FIRST} LIMIT 1)`,
  );
  const rows = await sql.query(
    `SELECT FROM recounts_due WHERE workspace_id = $1 UNION ALL ${firsts.join(' UNION ALL ')} LIMIT 1`,
    [uuidOf(workspaceId)],
  );
  return rows.length > 0;
}

/** Some messages of one workspace that an earlier version wrote a row of. */
export async function findBehind(
  sql: Sql,
  limit: number,
): Promise<{ workspace: string; ids: string[] } | undefined> {
  for (const query of BEHIND) {
    const rows = await sql.query<{ workspace_id: string; id: string }>(
      `SELECT * FROM (${query}) behind ${NEWEST_FIRST} LIMIT ${limit}`,
    );
    const workspace = rows[0]?.workspace_id;
    const ids = rows.filter((row) => row.workspace_id === workspace).map(({ id }) => id);
    if (workspace) return { workspace, ids: [...new Set(ids)] };
  }
  return undefined;
}

export async function noteRecountDue(sql: Sql, workspace: string): Promise<void> {
  await sql.query('INSERT INTO recounts_due VALUES ($1) ON CONFLICT DO NOTHING', [workspace]);
}

export async function findRecountDue(sql: Sql): Promise<string | undefined> {
  const [row] = await sql.query<{ workspace_id: string }>('SELECT * FROM recounts_due LIMIT 1');
  return row?.workspace_id;
}

export async function noteRecounted(sql: Sql, workspace: string): Promise<void> {
  await sql.query('DELETE FROM recounts_due WHERE workspace_id = $1', [workspace]);
}
