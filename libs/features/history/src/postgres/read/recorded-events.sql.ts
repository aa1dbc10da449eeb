import { Injectable } from '@nestjs/common';
import { Database, inWorkspace, type Conditions } from '@mailtrail/database';
import { idOf, uuidOf, type EmailEvent } from '@mailtrail/events';
import { timelineEventOf } from '../../rules/row-mapping';
import type { EventRow, MessageRow, RecipientRow } from '../../rules/rows';

/** A stretch of events in the order of `recorded_at` and then of id. */
export interface RecordedRange {
  /** It starts just after this time and UUID. */
  since: string;
  after_id: string;
  until: string;
  types: string[];
  limit: number;
}

export function inRange(workspaceId: string, range: RecordedRange): Conditions {
  return inWorkspace(workspaceId)
    .and('recorded_at >= $? AND recorded_at < $?', range.since, range.until)
    .and('recorded_at > $? OR id > $?', range.since, range.after_id)
    .and('type::text = ANY($?)', range.types);
}

type Row = EventRow &
  Pick<RecipientRow, 'address' | 'role'> &
  Pick<MessageRow, 'tags' | 'metadata'>;

/** Reads stored events back in the form in which they were published. */
@Injectable()
export class RecordedEvents {
  constructor(private readonly database: Database) {}

  range(workspaceId: string, range: RecordedRange): Promise<EmailEvent[]> {
    const where = inRange(workspaceId, range).and('NOT is_restored');
    return this.complete(`${where.text} ORDER BY recorded_at, id LIMIT ${range.limit}`, where);
  }

  async find(workspaceId: string, eventId: string): Promise<EmailEvent | undefined> {
    const where = inWorkspace(workspaceId).and('id = $?', uuidOf(eventId));
    const [event] = await this.complete(where.text, where);
    return event;
  }

  private async complete(choice: string, { parameters }: Conditions): Promise<EmailEvent[]> {
    const rows = await this.database.query<Row>(
      `SELECT event.*, address, role, tags, metadata
       FROM (SELECT * FROM events WHERE ${choice}) event,
         LATERAL (
           SELECT address, role FROM recipients
           WHERE (workspace_id, period, email_id, id)
             = (event.workspace_id, event.period, event.email_id, event.recipient_id)
           LIMIT 1
         ) recipient,
         LATERAL (
           SELECT tags, metadata FROM messages
           WHERE (workspace_id, period, id) = (event.workspace_id, event.period, event.email_id)
           LIMIT 1
         ) message
       ORDER BY event.recorded_at, event.id`,
      parameters,
    );
    return rows.map((row) => ({
      ...timelineEventOf(row),
      recorded_at: row.recorded_at,
      workspace_id: idOf('ws', row.workspace_id),
      email_id: idOf('em', row.email_id),
      recipient_id: idOf('er', row.recipient_id),
      recipient: row.address,
      recipient_role: row.role,
      tags: row.tags ?? [],
      metadata: row.metadata ?? undefined,
    }));
  }
}
