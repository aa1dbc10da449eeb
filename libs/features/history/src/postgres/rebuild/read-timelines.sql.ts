import { columns, readInBatches, type Sql } from '@mailtrail/database';
import type { StoredRecipient } from '../../rules/fold/known-message';
import type { SearchableRecipient } from '../../rules/search/searchable';
import { holdPeriods, Periods } from '../periods/periods.sql';
import { STATISTICS, TIMELINES } from '../periods/series';
import type { StoredMessage } from '../project/tables';
import { withTimelines } from '../read/load-recipients.sql';

/** How many messages, and how many of their recipients, are in memory at once. */
export const MESSAGES_AT_ONCE = 500;
const RECIPIENTS_AT_ONCE = 1000;

export interface Timeline extends StoredRecipient {
  message: StoredMessage;
}

/** Takes the locks that the projector takes, in its order. A message that has expired is left out. */
export async function lockMessages(
  sql: Sql,
  workspace: string,
  ids: string[],
): Promise<{ messages: StoredMessage[]; statistics: Periods }> {
  const periods = await holdPeriods(sql);
  const messages = await sql.query<StoredMessage>(
    `SELECT * FROM messages WHERE id = ANY($2) AND workspace_id = $1 AND period >= $3
     ORDER BY id FOR UPDATE`,
    [workspace, ids, new Periods(TIMELINES, periods).oldest.id],
  );
  return { messages, statistics: new Periods(STATISTICS, periods) };
}

/** Every recipient of some messages, with its events in order, and its legs. */
export async function* readTimelines(
  sql: Sql,
  workspace: string,
  messages: StoredMessage[],
): AsyncGenerator<Timeline[]> {
  const byId = new Map(messages.map((message) => [message.id, message]));
  const batches = readInBatches<SearchableRecipient & { period: number }>(
    sql,
    RECIPIENTS_AT_ONCE,
    // OFFSET 0 makes it one look-up for each key, in the one partition that the key names.
    `SELECT found.* FROM unnest($2::int[], $3::uuid[]) AS message (period, id), LATERAL (
       SELECT * FROM recipients
       WHERE (workspace_id, period, email_id) = ($1, message.period, message.id) OFFSET 0
     ) found`,
    [
      workspace,
      ...columns(
        messages,
        ({ period }) => period,
        ({ id }) => id,
      ),
    ],
  );
  for await (const rows of batches) {
    const recipients = await withTimelines(sql, rows);
    yield recipients.map((each) => ({
      ...each,
      message: byId.get(each.row.email_id) as StoredMessage,
    }));
  }
}
