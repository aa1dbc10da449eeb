import { columns, type Sql } from '@mailtrail/database';
import { partitionOf } from '../periods/partitions.sql';
import { TIMELINES } from '../periods/series';
import type { Changes } from './changes';
import { eventsIn, messagesIn, recipientsIn } from './tables';

export async function storeChanges(sql: Sql, changes: Changes): Promise<void> {
  const { period, messages, recipients, events } = changes;
  await moveMessages(sql, changes);
  await messagesIn(period).insert(sql, messages.inserts);
  await messagesIn(period).update(sql, messages.updates);
  await recipientsIn(period).insert(sql, recipients.inserts);
  await recipientsIn(period).update(sql, recipients.updates);
  await eventsIn(period).insert(sql, events.inserts);
  await correctEvents(sql, changes);
}

/** A timeline expires whole, and not before its newest event is due. */
async function moveMessages(sql: Sql, { period, moves }: Changes): Promise<void> {
  if (moves.length === 0) return;
  const parameters = [
    period,
    [...new Set(moves.map((move) => move.period))],
    ...columns(
      moves,
      ({ id }) => id,
      (move) => `${move.workspace_id} ${move.id} ${move.period}`,
    ),
  ];
  for (const { name } of TIMELINES.tables) {
    const id = name === 'messages' ? 'id' : 'email_id';
    await sql.query(
      `UPDATE ${name} SET period = $1
       WHERE period = ANY($2) AND ${id} = ANY($3) AND concat_ws(' ', workspace_id, ${id}, period) = ANY($4)`,
      parameters,
    );
  }
}

async function correctEvents(sql: Sql, { period, events: { updates } }: Changes): Promise<void> {
  if (updates.length === 0) return;
  const [kept] = await sql.query<{ xid: string }>(
    `WITH kept AS (
       INSERT INTO ${partitionOf('superseded_events', period)}
       SELECT events.*, pg_current_xact_id()
       FROM unnest($1::uuid[], $2::uuid[], $3::uuid[], $4::uuid[])
           AS corrected (workspace_id, email_id, recipient_id, id)
         JOIN ${partitionOf('events', period)} events USING (workspace_id, email_id, recipient_id, id)
     )
     SELECT pg_current_xact_id() AS xid`,
    columns(
      updates,
      (row) => row.workspace_id,
      (row) => row.email_id,
      (row) => row.recipient_id,
      (row) => row.id,
    ),
  );
  await eventsIn(period).update(
    sql,
    updates.map((row) => ({ ...row, revised_xid: kept?.xid })),
  );
}
