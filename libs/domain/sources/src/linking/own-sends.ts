import type { SentCopy } from './stored-mail';

export interface OwnMessage {
  emailId: string;
  /** The relay's answer was taken as the outcome, so the timeline has its delivery already. */
  isOutcomeKnown: boolean;
}

export interface OwnCopy extends SentCopy {
  workspaceId: string;
  messageId: string;
}

/** The messages that Mailtrail itself sent. Unlike the timelines, this is never behind the mail. */
export interface OwnSends {
  /** Needs no look-up, since either of the two carries the signed email id. */
  recognise(messageId?: string, returnPath?: string): OwnMessage | undefined;
  /** The copy whose signed return path is the first such among these addresses. */
  copyReturnedTo(addresses: string[], inAnyWorkspace: boolean): Promise<OwnCopy | undefined>;
  copiesOf(messageId: string): Promise<OwnCopy[]>;
}
