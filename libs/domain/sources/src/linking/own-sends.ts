import type { SentCopy } from './stored-mail';

export interface OwnCopy extends SentCopy {
  workspaceId: string;
  messageId: string;
}

/** The messages that Mailtrail itself sent. Unlike the timelines, this is never behind the mail. */
export interface OwnSends {
  /** Gives the send's email id. It needs no look-up, since either of the two carries that, signed. */
  recognise(messageId?: string, returnPath?: string): string | undefined;
  /** The copy whose signed return path is the first such among these addresses. */
  copyReturnedTo(addresses: string[], inAnyWorkspace: boolean): Promise<OwnCopy | undefined>;
  copiesOf(messageId: string): Promise<OwnCopy[]>;
}
