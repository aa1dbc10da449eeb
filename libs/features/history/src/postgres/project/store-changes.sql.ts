import { columns, type Sql } from '@mailtrail/database';
import type { FoldedBatch } from '../../rules/fold/fold-batch';
import { partitionOf } from '../periods/partitions.sql';
import type { Changes } from './changes';
import { eventsIn, legRowsIn, messagesIn, recipientsIn } from './tables';

export async function storeChanges(sql: Sql, changes: Changes): Promise<void> {
  const { period, messages, recipients, events, legs } = changes;
  await moveMessages(sql, changes);
  await messagesIn(period).delete(sql, messages.deletes);
  await messagesIn(period).insert(sql, messages.inserts);
  await messagesIn(period).update(sql, messages.updates);
  await recipientsIn(period).delete(sql, recipients.deletes);
  await recipientsIn(period).insert(sql, recipients.inserts);
  await recipientsIn(period).update(sql, recipients.updates);
  await legRowsIn(period).delete(sql, legs.deletes);
  await legRowsIn(period).insert(sql, legs.inserts);
  await legRowsIn(period).update(sql, legs.updates);
  await correctEvents(sql, changes);
  await eventsIn(period).insert(sql, events.inserts);
}

/** A search that had begun before a recipient joined another finds its events there. */
export async function moveSuperseded(
  sql: Sql,
  period: number,
  absorbed: FoldedBatch['absorbed'],
): Promise<void> {
  if (absorbed.length === 0) return;
  await sql.query(
    `UPDATE ${partitionOf('superseded_events', period)} old
     SET (email_id, recipient_id) = (moved.to_email, moved.to_recipient)
     FROM unnest($1::uuid[], $2::uuid[], $3::uuid[], $4::uuid[], $5::uuid[])
       AS moved (workspace_id, email_id, recipient_id, to_email, to_recipient)
     WHERE (old.workspace_id, old.email_id, old.recipient_id)
       = (moved.workspace_id, moved.email_id, moved.recipient_id)`,
    columns(
      absorbed,
      ({ from }) => from.workspace_id,
      ({ from }) => from.email_id,
      ({ from }) => from.id,
      ({ into }) => into.email_id,
      ({ into }) => into.id,
    ),
  );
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
  for (const name of ['messages', 'recipients', 'events', 'superseded_events', 'legs']) {
    const id = name === 'messages' ? 'id' : 'email_id';
    await sql.query(
      `UPDATE ${name} SET period = $1
       WHERE period = ANY($2) AND ${id} = ANY($3) AND concat_ws(' ', workspace_id, ${id}, period) = ANY($4)`,
      parameters,
    );
  }
}

async function correctEvents(sql: Sql, { period, events }: Changes): Promise<void> {
  const { updates, deletes } = events;
  if (updates.length + deletes.length === 0) return;
  const [kept] = await sql.query<{ xid: string }>(
    `WITH kept AS (
       INSERT INTO ${partitionOf('superseded_events', period)}
       SELECT events.*, era_xact_id()
       FROM unnest($1::uuid[], $2::uuid[], $3::uuid[], $4::uuid[])
           AS corrected (workspace_id, email_id, recipient_id, id)
         JOIN ${partitionOf('events', period)} events USING (workspace_id, email_id, recipient_id, id)
     )
     SELECT era_xact_id() AS xid`,
    columns(
      updates.concat(deletes),
      (row) => row.workspace_id,
      (row) => row.email_id,
      (row) => row.recipient_id,
      (row) => row.id,
    ),
  );
  await eventsIn(period).delete(sql, deletes);
  await eventsIn(period).update(
    sql,
    updates.map((row) => ({ ...row, revised_xid: kept?.xid })),
  );
}
