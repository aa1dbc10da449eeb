import type { Sql } from '@mailtrail/database';

const MAX_REFERENCES = 10;

/** The headers that make a mail client show the next mail under the conversation's others. */
export async function threadHeaders(
  sql: Sql,
  conversationId: string,
): Promise<Record<string, string>> {
  const latest = await sql.query<{ id: string }>(
    `SELECT '<' || message_id_header || '>' AS id FROM outreach_messages
     WHERE conversation_id = $1 AND kind <> 'auto_reply' AND message_id_header ~ '^[!-~]+$'
     ORDER BY created_at DESC LIMIT ${MAX_REFERENCES}`,
    [conversationId],
  );
  const [parent] = latest;
  if (!parent) return {};
  const references = latest.map(({ id }) => id).reverse();
  return { 'In-Reply-To': parent.id, References: references.join(' ') };
}
