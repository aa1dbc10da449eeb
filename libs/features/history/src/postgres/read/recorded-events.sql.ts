import { inWorkspace, type Conditions, type Sql } from '@mailtrail/database';
import { uuidOf, type EmailEvent } from '@mailtrail/events';
import type { RecordedRange } from '../../history-store';
import { emailEventOf } from '../../rules/row-mapping';
import type { EventRow, MessageRow, RecipientRow } from '../../rules/rows';
import { SUBACCOUNT } from '../rollups/groups.sql';

type Row = EventRow &
  Pick<RecipientRow, 'address' | 'role'> &
  Pick<MessageRow, 'tags' | 'metadata' | 'labels' | 'send_id'>;

export function replayEvents(
  sql: Sql,
  workspaceId: string,
  range: RecordedRange,
): Promise<EmailEvent[]> {
  const where = inWorkspace(workspaceId)
    .and('recorded_at >= $? AND recorded_at < $?', range.since, range.until)
    .and('recorded_at > $? OR id > $?', range.since, range.after_id)
    .and('type::text = ANY($?) AND NOT is_restored AND NOT is_backfill', range.types)
    .and(
      `EXISTS (
         SELECT FROM messages message
         WHERE (message.workspace_id, message.period, message.id)
             = (events.workspace_id, events.period, events.email_id)
           AND ${SUBACCOUNT} = $?
       )`,
      range.subaccountId,
    );
  return asPublished(sql, `${where.text} ORDER BY recorded_at, id LIMIT ${range.limit}`, where);
}

export function getEvents(
  sql: Sql,
  workspaceId: string,
  eventIds: string[],
): Promise<EmailEvent[]> {
  const where = inWorkspace(workspaceId).and('id = ANY($?)', eventIds.map(uuidOf));
  return asPublished(sql, where.text, where);
}

async function asPublished(
  sql: Sql,
  choice: string,
  { parameters }: Conditions,
): Promise<EmailEvent[]> {
  const rows = await sql.query<Row>(
    `SELECT event.*, address, role, tags, metadata, labels, send_id
     FROM (SELECT * FROM events WHERE ${choice}) event,
       LATERAL (
         SELECT address, role FROM recipients
         WHERE (workspace_id, period, email_id, id)
           = (event.workspace_id, event.period, event.email_id, event.recipient_id)
         LIMIT 1
       ) recipient,
       LATERAL (
         SELECT tags, metadata, labels, send_id FROM messages
         WHERE (workspace_id, period, id) = (event.workspace_id, event.period, event.email_id)
         LIMIT 1
       ) message
     ORDER BY event.recorded_at, event.id`,
    parameters,
  );
  return rows.map((row) => emailEventOf(row, row, row));
}
