import { Injectable } from '@nestjs/common';
import { Database, paginate, type Page, type PageRequest } from '@mailtrail/database';
import { addressKey, uuidOf } from '@mailtrail/events';
import { z } from 'zod';
import { ofIdentity } from '../identities/of-identity';
import type { ConversationMessageRow, IdentityRow } from '../rows';
import { toConversation, toMessage, type Conversation, type ConversationMessage } from '../views';
import { findConversation } from './conversations.sql';

const MESSAGES_SHOWN = 200;

export const skippedMailSchema = z.object({
  mailbox: z.string(),
  uid: z.int(),
  reason: z.string(),
  seenAt: z.iso.datetime(),
});
type SkippedMail = z.output<typeof skippedMailSchema>;

/** Reads an identity's mail. */
@Injectable()
export class Conversations {
  constructor(private readonly database: Database) {}

  page(
    identity: IdentityRow,
    request: PageRequest & { recipient?: string },
  ): Promise<Page<Conversation>> {
    const { recipient } = request;
    const where = ofIdentity(identity).and(
      'recipient_key = $?',
      recipient && addressKey(recipient),
    );
    const list = { table: 'outreach_conversations', where, toItem: toConversation };
    return paginate(this.database, { ...list, orderBy: ['id'], direction: 'DESC' }, request);
  }

  async get(
    identity: IdentityRow,
    id: string,
  ): Promise<Conversation & { messages: ConversationMessage[] }> {
    const conversation = await findConversation(this.database, identity, uuidOf(id));
    const latest = await this.database.query<ConversationMessageRow>(
      `SELECT * FROM outreach_messages WHERE conversation_id = $1
       ORDER BY created_at DESC LIMIT ${MESSAGES_SHOWN}`,
      [conversation.id],
    );
    return { ...toConversation(conversation), messages: latest.reverse().map(toMessage) };
  }

  skipped(identity: IdentityRow, request: PageRequest): Promise<Page<SkippedMail>> {
    return paginate(
      this.database,
      {
        table: 'outreach_inbound',
        select: 'mailbox, uid::float8, skipped_because AS reason, seen_at AS "seenAt"',
        where: ofIdentity(identity).and('skipped_because IS NOT NULL'),
        orderBy: ['seen_at', 'fingerprint'],
        direction: 'DESC',
        toItem: (row: SkippedMail) => skippedMailSchema.parse(row),
      },
      request,
    );
  }
}
