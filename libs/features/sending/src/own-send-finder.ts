import type { Sql } from '@mailtrail/database';
import { timeOf, uuidOf } from '@mailtrail/events';
import type { OwnCopy, OwnSends } from '@mailtrail/sources';
import { markInMessageId, markInReturnPath, type Mark, type Marks } from './rules/marks';
import { recipientsOf, type Send } from './rules/send';

/** Tells one workspace's readers which of the messages that they meet were sent through the API. */
export class OwnSendFinder implements OwnSends {
  constructor(
    private readonly sql: Sql,
    private readonly marks: Marks,
    private readonly workspaceId: string,
  ) {}

  recognise(messageId?: string, returnPath?: string): string | undefined {
    const marks = [markInMessageId(messageId), markInReturnPath(returnPath)];
    return marks.find((mark) => mark && this.marks.verify(mark, this.workspaceId))?.emailId;
  }

  async copyReturnedTo(addresses: string[], inAnyWorkspace: boolean): Promise<OwnCopy | undefined> {
    const marks = addresses.flatMap((address) => markInReturnPath(address) ?? []);
    const copies = await this.copiesMarked(marks);
    return copies.find(({ workspaceId }) => inAnyWorkspace || workspaceId === this.workspaceId);
  }

  async copiesOf(messageId: string): Promise<OwnCopy[]> {
    const mark = markInMessageId(messageId);
    const copies = await this.copiesMarked(mark ? [mark] : []);
    return copies.filter(({ workspaceId }) => workspaceId === this.workspaceId);
  }

  private async copiesMarked(marks: Mark[]): Promise<OwnCopy[]> {
    if (marks.length === 0) return [];
    const rows = await this.sql.query<{ send: Send }>(
      'SELECT send FROM sends WHERE id = ANY ($1) AND due_at <= now() AND NOT is_canceled',
      [marks.map(({ emailId }) => uuidOf(emailId))],
    );
    return marks.flatMap((mark) => {
      const { emailId } = mark;
      const send = rows.find((row) => row.send.id === emailId)?.send;
      if (!send || !this.marks.verify(mark, send.workspace_id)) return [];
      const acceptedAt = timeOf(emailId);
      const { workspace_id: workspaceId, message_id_header: messageId } = send;
      const message = { workspaceId, messageId, emailId, acceptedAt, lastAt: acceptedAt };
      return recipientsOf(send)
        .filter(({ position }) => position === (mark.position ?? position))
        .map(({ address }) => ({ ...message, address }));
    });
  }
}
