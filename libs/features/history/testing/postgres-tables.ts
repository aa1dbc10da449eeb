// What tests need to do to the PostgreSQL store behind its back.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Sql } from '@mailtrail/database';
import { idOf, type EventDetail } from '@mailtrail/events';
import type { HistoryRetention, HistoryStore } from '../src/history-store';

/** Makes all that is stored so many days older. */
export async function backdate(sql: Sql, days: number): Promise<void> {
  await sql.query(
    `UPDATE periods SET opened_at = opened_at - interval '${days * 24} hours';
     UPDATE messages SET recorded_at = recorded_at - interval '${days * 24} hours';
     UPDATE events SET recorded_at = recorded_at - interval '${days * 24} hours'`,
  );
}

/** The same, and lets retention act on that, once no projector is at it. */
export async function passDays(
  {
    database,
    history,
    settings,
  }: { database: Sql; history: HistoryStore; settings: HistoryRetention },
  days: number,
): Promise<void> {
  await backdate(database, days);
  while (!(await history.expire(settings))) await sleep(20);
}

/** The partitions of timelines whose period has expired. */
export function strayPartitions(sql: Sql): Promise<unknown[]> {
  return sql.query(
    `SELECT relname FROM pg_class
     WHERE relname ~ '^(messages|recipients|events|superseded_events|legs|meeting_points)_\\d+$'
       AND substring(relname FROM '\\d+')::int NOT IN (SELECT id FROM periods WHERE series = 'timelines')`,
  );
}

/** Until the transaction ends, no partition of the timelines can be dropped. */
export async function holdUpExpiry(transaction: Sql): Promise<void> {
  await transaction.query('SELECT FROM messages, recipients, events LIMIT 1');
}

export async function cancelExpiry(sql: Sql): Promise<void> {
  await sql.query(
    `SELECT pg_cancel_backend(pid) FROM pg_stat_activity WHERE query LIKE 'ALTER TABLE messages DETACH%'`,
  );
}

/** Until the transaction ends, nothing can be projected. */
export async function holdUpProjector(transaction: Sql): Promise<void> {
  await transaction.query('LOCK TABLE messages IN EXCLUSIVE MODE');
}

/** Until the transaction ends, nothing can be searched or counted. */
export async function holdUpQueries(transaction: Sql): Promise<void> {
  await transaction.query('LOCK events, rollups');
}

export async function countEvents(sql: Sql): Promise<number> {
  const [row] = await sql.query<{ count: number }>('SELECT count(*)::int FROM events');
  return row?.count ?? 0;
}

export interface AllTimelines {
  messages: { id: string; messageId: string; delivered: number; bounced: number }[];
  recipients: { messageId: string; address: string; status: string; deferrals: number }[];
  events: {
    id: string;
    emailId: string;
    recipientId: string;
    messageId: string;
    address: string;
    type: string;
    at: string;
    detail: EventDetail;
  }[];
}

/** Every row of every workspace, also one that is doubled or has lost its message. */
export async function allTimelines(sql: Sql): Promise<AllTimelines> {
  const messages = await sql.query<AllTimelines['messages'][number]>(
    `SELECT id, message_id_header AS "messageId", delivered_count AS delivered, bounced_count AS bounced
     FROM messages`,
  );
  const events = await sql.query<AllTimelines['events'][number]>(
    `SELECT e.id, e.email_id AS "emailId", e.recipient_id AS "recipientId",
       message_id_header AS "messageId", address, type, occurred_at AS at,
       coalesce(detail, '{}') AS detail
     FROM events e
       LEFT JOIN messages m ON m.id = e.email_id
       LEFT JOIN recipients r ON (r.email_id, r.id) = (e.email_id, e.recipient_id)`,
  );
  return {
    messages: messages.map((message) => ({ ...message, id: idOf('em', message.id) })),
    events: events.map((event) => ({
      ...event,
      id: idOf('ev', event.id),
      emailId: idOf('em', event.emailId),
      recipientId: idOf('er', event.recipientId),
    })),
    recipients: await sql.query(
      `SELECT message_id_header AS "messageId", address, r.status, deferral_count AS deferrals
       FROM recipients r LEFT JOIN messages m ON m.id = r.email_id`,
    ),
  };
}
