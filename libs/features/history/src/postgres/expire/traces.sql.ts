// An open or a complaint can come weeks after its message, and a log can be imported again. Without
// a trace of what expired, the one would show as never delivered, and the other would count twice.
import type { Sql } from '@mailtrail/database';
import { idOf, type EmailEventType } from '@mailtrail/events';
import type { TimelineEvent } from '@mailtrail/lifecycle';
import type { Trace } from '../../rules/fold/known-message';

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
}

/** By the UUIDs of the message and the workspace, with a space between. */
export async function loadTraces(sql: Sql, emailIds: string[]): Promise<Map<string, Trace>> {
  const traces = new Map<string, Trace>();
  if (emailIds.length === 0) return traces;
  const rows = await sql.query<{
    key: string;
    recipient_id: string;
    id: string;
    type: EmailEventType;
    occurred_at: string;
  }>(
    `SELECT email_id || ' ' || workspace_id AS key, recipient_id, event.*
     FROM traces, unnest(ids, types, times) AS event (id, type, occurred_at)
     WHERE email_id = ANY($1)`,
    [emailIds],
  );
  for (const { key, recipient_id, id, type, occurred_at } of rows) {
    const trace = traces.get(key) ?? new Map<string, TimelineEvent[]>();
    const events = trace.get(recipient_id) ?? [];
    events.push({ id: idOf('ev', id), type, occurred_at, detail: {} });
    traces.set(key, trace.set(recipient_id, events));
  }
  return traces;
}
