import { Injectable } from '@nestjs/common';
import { Database, paginate, type Page, type PageRequest } from '@mailtrail/database';
import { idOf, uuidOf } from '@mailtrail/events';
import { findConversation } from '../conversations/conversations.sql';
import { changeIdentity } from '../identities/change-identity';
import { ofIdentity } from '../identities/of-identity';
import { RecipientVerifier } from '../recipients/recipient-verifier';
import type { IdentityRow } from '../rows';
import { toPending, type Pending } from '../views';
import { enqueue, type Letter, type QueueingResult } from './enqueue';
import { cancelPending } from './pending.sql';

/** The sends that an identity has yet to dispatch. */
@Injectable()
export class OutreachQueue {
  constructor(
    private readonly database: Database,
    private readonly verifier: RecipientVerifier,
  ) {}

  /** Starts a conversation with each recipient, unless the letter names one. */
  async send(identity: IdentityRow, letter: Letter): Promise<QueueingResult[]> {
    const workspaceId = idOf('ws', identity.workspace_id);
    const isKnown = letter.conversationId !== undefined;
    const faults = await this.verifier.faultsOf(workspaceId, letter.to, isKnown);
    return changeIdentity(this.database, identity.id, (change) => enqueue(change, letter, faults));
  }

  async reply(
    identity: IdentityRow,
    convId: string,
    letter: Omit<Letter, 'to' | 'subject'> & { subject?: string },
  ): Promise<QueueingResult[]> {
    const { id, recipient, subject } = await findConversation(
      this.database,
      identity,
      uuidOf(convId),
    );
    return this.send(identity, {
      ...letter,
      to: [recipient],
      subject: letter.subject ?? (/^re:/i.test(subject) ? subject : `Re: ${subject}`),
      conversationId: id,
    });
  }

  page(identity: IdentityRow, request: PageRequest): Promise<Page<Pending>> {
    const list = { table: 'outreach_pending', where: ofIdentity(identity), toItem: toPending };
    return paginate(this.database, { ...list, orderBy: ['position'], direction: 'ASC' }, request);
  }

  /** Gives the ids of the sends that it was in time for. */
  cancel(
    identity: IdentityRow,
    { pendingIds, convId, reason }: { pendingIds?: string[]; convId?: string; reason: string },
  ): Promise<string[]> {
    return changeIdentity(this.database, identity.id, async (change) => {
      const conversation =
        convId === undefined
          ? undefined
          : await findConversation(change.sql, identity, uuidOf(convId));
      const choice = { ids: pendingIds?.map(uuidOf), conversationId: conversation?.id };
      return cancelPending(change, choice, reason);
    });
  }
}
