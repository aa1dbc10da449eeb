// An open or a complaint can come weeks after its message, and a log can be imported again. Without
// a trace of what expired, the one would show as never delivered, and the other would count twice.
import type { Sql } from '@mailtrail/database';
import { idOf, type EmailEventType } from '@mailtrail/events';
import type { TimelineEvent } from '@mailtrail/lifecycle';
import { messageKeyOf, type MessageKey, type Trace } from '../../rules/fold/known-message';

/** Nothing is added to a period that has ended, so this may run beside the writers. */
export async function leaveTraces(sql: Sql, period: number): Promise<void> {
  await sql.query(
    `INSERT INTO traces (workspace_id, email_id, recipient_id, period, ids, types, times)
     SELECT workspace_id, email_id, recipient_id,
       (SELECT max(id) FROM periods WHERE series = 'statistics'),
       array_agg(id), array_agg(type), array_agg(occurred_at)
     FROM events WHERE period = $1
     GROUP BY email_id, recipient_id, workspace_id`,
    [period],
  );
  // A later leg comes back under its own ids. A hand-off has no type, so that it stays no delivery.
  await sql.query(
    `INSERT INTO traces (workspace_id, email_id, recipient_id, period, ids, types, times)
     SELECT legs.workspace_id, leg_email_id, legs.id,
       (SELECT max(id) FROM periods WHERE series = 'statistics'),
       array_agg(told.id), array_agg(CASE WHEN NOT is_hand_off THEN told.type END),
       array_agg(told.occurred_at)
     FROM legs,
       jsonb_to_recordset(story -> 'events')
         AS told (id uuid, type email_event_type, occurred_at timestamptz, detail jsonb),
       LATERAL (
         SELECT told.type = 'email.delivered' AND NOT EXISTS (
           SELECT FROM events
           WHERE (workspace_id, period, email_id, recipient_id, id)
             = (legs.workspace_id, $1, legs.email_id, legs.recipient_id, told.id)
         )
       ) hidden (is_hand_off)
     WHERE period = $1 AND (legs.id <> recipient_id OR is_hand_off)
       AND told.detail -> 'is_withdrawn' IS NULL
     GROUP BY legs.id, leg_email_id, legs.workspace_id`,
    [period],
  );
  // So do the events of a long timeline that the leg's story leaves out.
  await sql.query(
    `INSERT INTO traces (workspace_id, email_id, recipient_id, period, ids, types, times)
     SELECT workspace_id, leg_email_id, legs.id,
       (SELECT max(id) FROM periods WHERE series = 'statistics'),
       array_agg(events.id), array_agg(type), array_agg(occurred_at)
     FROM events JOIN legs USING (workspace_id, period, email_id, recipient_id)
     WHERE period = $1 AND told_by = legs.id AND told_by <> recipient_id
     GROUP BY legs.id, leg_email_id, workspace_id`,
    [period],
  );
}

/** By the key of each message. */
export async function loadTraces(sql: Sql, messages: MessageKey[]): Promise<Map<string, Trace>> {
  const traces = new Map<string, Trace>();
  if (messages.length === 0) return traces;
  const rows = await sql.query<{
    workspace_id: string;
    email_id: string;
    recipient_id: string;
    id: string;
    type: EmailEventType | null;
    occurred_at: string;
  }>(
    `SELECT workspace_id, email_id, recipient_id, event.*
     FROM traces, unnest(ids, types, times) AS event (id, type, occurred_at)
     WHERE email_id = ANY($1)`,
    [messages.map(({ email_id }) => email_id)],
  );
  for (const row of rows) {
    const { recipient_id, id, type, occurred_at } = row;
    const key = messageKeyOf(row);
    const trace = traces.get(key) ?? new Map<string, TimelineEvent[]>();
    const events = trace.get(recipient_id) ?? [];
    const detail = type ? {} : { is_hand_off: true };
    events.push({ id: idOf('ev', id), type: type ?? 'email.delivered', occurred_at, detail });
    traces.set(key, trace.set(recipient_id, events));
  }
  return traces;
}
