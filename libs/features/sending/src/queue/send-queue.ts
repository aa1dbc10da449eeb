import { Injectable } from '@nestjs/common';
import { columns, Database } from '@mailtrail/database';
import { addressKey, uuidOf, type Reach } from '@mailtrail/events';
import { sendsWithin } from '../catalog/sends.sql';
import type { AcceptedSend } from '../rules/request/accept-request';
import { recipientsOf } from '../rules/send';

/** Notified whenever the senders have something new to look at. */
export const SENDS_CHANNEL = 'mailtrail_sends';

/** The way into the sender's queue. */
@Injectable()
export class SendQueue {
  constructor(private readonly database: Database) {}

  /**
   * Takes all or none, in one statement. Nothing is published here: the queued row is itself the
   * promise of `email.accepted`, which the sender keeps as it queues the copies.
   */
  async add(accepted: AcceptedSend[]): Promise<void> {
    await this.database.query(
      `WITH given AS (
         SELECT *, coalesce((send ->> 'scheduled_at')::timestamptz, now()) AS due_at
         FROM unnest($1::uuid[], $2::uuid[], $3::text[], $4::jsonb[], $5::jsonb[], $6::text[])
           AS given (id, workspace_id, sender_key, recipient_keys, send, content)
       ), kept AS (
         INSERT INTO sends (id, workspace_id, created_at, due_at, sender_key, recipient_keys, send)
         SELECT id, workspace_id, (send ->> 'created_at')::timestamptz, due_at, sender_key,
           ARRAY(SELECT jsonb_array_elements_text(recipient_keys)), send
         FROM given
       ), queued AS (
         INSERT INTO queued_sends (id, workspace_id, release_at, copies_left, content)
         SELECT id, workspace_id, due_at, jsonb_array_length(recipient_keys), content FROM given
       )
       SELECT pg_notify('${SENDS_CHANNEL}', '')`,
      columns(
        accepted,
        ({ send }) => uuidOf(send.id),
        ({ send }) => uuidOf(send.workspace_id),
        ({ send }) => addressKey(send.from.email),
        ({ send }) => JSON.stringify(recipientsOf(send).map(({ address }) => addressKey(address))),
        ({ send }) => JSON.stringify(send),
        ({ content }) => JSON.stringify(content),
      ),
    );
  }

  /** How many of a workspace's messages are scheduled or not yet done with. */
  async length(workspaceId: string): Promise<number> {
    const [row] = await this.database.query<{ length: number }>(
      'SELECT count(*)::int AS length FROM queued_sends WHERE workspace_id = $1',
      [uuidOf(workspaceId)],
    );
    return row?.length ?? 0;
  }

  /** Answers false unless the message was still waiting for its time. */
  async cancel(reach: Reach, emailId: string): Promise<boolean> {
    const where = sendsWithin(reach).and('id = $?', uuidOf(emailId));
    const rows = await this.database.query(
      `WITH withdrawn AS (
         DELETE FROM queued_sends
         WHERE id = (SELECT id FROM sends WHERE ${where.text}) AND release_at > now()
         RETURNING id
       )
       UPDATE sends SET is_canceled = true WHERE id IN (SELECT id FROM withdrawn) RETURNING id`,
      where.parameters,
    );
    return rows.length > 0;
  }
}
