import {
  columns,
  forMentions,
  scrub,
  scrubOutbox,
  type Database,
  type Sql,
} from '@mailtrail/database';
import { uuidOf, type ErasedAddress, type ErasureBatch } from '@mailtrail/events';
import type { StoredRecipient } from '../../rules/fold/known-message';
import { Refold } from '../../rules/fold/refold';
import type { RecipientRow } from '../../rules/rows';
import { searchableEvents, type SearchableEvent } from '../../rules/search/searchable';
import type { StoredMessage } from '../project/tables';
import { Repairs } from '../rebuild/repairs';
import { lockMessages, readTimelines } from '../rebuild/read-timelines.sql';
import { addToRollups } from '../rollups/add-to-rollups.sql';
import { Tally } from '../rollups/tally';

const TEXTS = `
  SELECT id AS key, messages::text AS text FROM messages WHERE workspace_id = $1
  UNION ALL SELECT email_id, recipients::text FROM recipients WHERE workspace_id = $1
  UNION ALL SELECT email_id, detail::text FROM events WHERE workspace_id = $1
  UNION ALL SELECT email_id, legs::text FROM legs WHERE workspace_id = $1`;

/** Deletes the addresses' own timelines, and redacts them in all others. The statistics follow suit. */
export async function eraseFromTimelines(database: Database, batch: ErasureBatch): Promise<void> {
  const searched = { query: TEXTS, parameters: [uuidOf(batch.workspaceId)], size: 100 };
  const pass = (): Promise<number> => forMentions(database, batch, searched, eraseFromMessages);
  // Meanwhile a leg can join a message that was no suspect, so a further pass must find nothing.
  await pass();
  while ((await pass()) > 0);
  // Last, since the repairs above have put the events there as they were.
  await scrub<SearchableEvent>(database, batch, {
    table: 'superseded_events',
    key: ['workspace_id', 'email_id', 'recipient_id', 'id', 'superseded_xid'],
    columns: ['type', 'detail', 'keywords'],
    revise: (row, address) => searchableEvents([{ ...address.redact(row) }])[0],
  });
  await scrubOutbox(database, batch, 'correction_outbox');
}

async function eraseFromMessages(sql: Sql, address: ErasedAddress, ids: string[]): Promise<number> {
  const workspace = uuidOf(address.workspaceId);
  const { messages, statistics } = await lockMessages(sql, workspace, ids);
  const tally = new Tally(statistics);
  const repairs = new Repairs();
  const refolds = new Map(messages.map((row) => [row, new Refold(address.redact(row))]));
  const bereft = new Set<StoredMessage>();
  // Where they count depends on their message's facts, which the last of them may yet change.
  const kept: { message: StoredMessage; after: StoredRecipient }[] = [];
  let deleted = 0;

  for await (const timelines of readTimelines(sql, workspace, messages)) {
    const own: RecipientRow[] = [];
    for (const timeline of timelines) {
      const { message, row, events, legs } = timeline;
      const refold = refolds.get(message) as Refold;
      tally.addRecipient(-1, message, row, events);
      if (address.isIn(row.address_key)) {
        own.push(row);
        refold.omit(address.redact({ row, events, legs }));
        bereft.add(message);
      } else {
        const after = refold.recipient(address.redact({ row, events, legs }));
        kept.push({ message, after });
        repairs.putRecipient(timeline, after);
      }
    }
    deleted += await deleteRecipients(sql, workspace, own);
    await repairs.store(sql);
  }

  const emptied: string[] = [];
  const redacted = new Map([...refolds].map(([before, refold]) => [before, refold.message()]));
  for (const { message, after } of kept) {
    tally.addRecipient(1, redacted.get(message) ?? message, after.row, after.events);
  }
  for (const [before, after] of redacted) {
    tally.addMessage(-1, before, before.recorded_at);
    if (bereft.has(before) && after.recipient_domains.length === 0) {
      emptied.push(before.id);
    } else {
      tally.addMessage(1, after, before.recorded_at);
      repairs.putMessage(before, after);
    }
  }
  await repairs.store(sql);
  await sql.query('DELETE FROM messages WHERE workspace_id = $1 AND id = ANY($2)', [
    workspace,
    emptied,
  ]);
  await addToRollups(sql, tally);
  const { written } = repairs;
  return deleted + emptied.length + written.messages + written.recipients + written.events;
}

async function deleteRecipients(
  sql: Sql,
  workspace: string,
  rows: RecipientRow[],
): Promise<number> {
  if (rows.length === 0) return 0;
  const keys = columns(
    rows,
    ({ email_id }) => email_id,
    ({ id }) => id,
  );
  let deleted = 0;
  for (const table of ['recipients', 'events', 'superseded_events', 'legs', 'traces']) {
    const [row] = await sql.query<{ count: number }>(
      `WITH deleted AS (
         DELETE FROM ${table} WHERE workspace_id = $1 AND email_id = ANY($2)
           AND (email_id, ${table === 'recipients' ? 'id' : 'recipient_id'})
             IN (SELECT * FROM unnest($2::uuid[], $3::uuid[]))
         RETURNING 1
       )
       SELECT count(*)::int FROM deleted`,
      [workspace, ...keys],
    );
    deleted += row?.count ?? 0;
  }
  return deleted;
}
