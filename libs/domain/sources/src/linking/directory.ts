// Logs and reports tell of the same messages, and either can come first. They meet in this
// directory, which is part of the readers' state and so, unlike the timelines, never lags.
import { hash } from 'node:crypto';
import { eximIdIn } from '../exim/message-id';
import type { WorkingState } from '../working-state';
import type { Claim } from './claim';
import type { SentCopy } from './stored-mail';

/** Past these limits a message or a recipient is found through the timelines only. */
export const MAX_MESSAGES = 20;
export const MAX_RECIPIENTS = 200;
export const MAX_WAITING = 200;

/** What is known under one Message-ID. Stored as JSON. */
export interface Listing {
  /** Usually one, but a sender may use a Message-ID twice, and two servers may log one message. */
  messages: ListedMessage[];
  /** Claims that may stand only once a log names their recipient. */
  waiting?: Claim[];
}

export interface ListedMessage {
  emailId: string;
  acceptedAt: number;
  /** The ids that logs know it by. Empty while only reports have told of it. */
  loggedAs: string[];
  /** The recipients that a log has named. */
  recipients: { address: string; at: number }[];
  /** Those that only a report has. */
  reported?: string[];
}

export class Directory {
  constructor(private readonly state: WorkingState) {}

  /**
   * A message with no Message-ID is listed under its queue id, which Postfix's notices give,
   * and which Exim makes its own Message-IDs from.
   */
  static keyOf(messageId: string | undefined, queueId: string | undefined): string | undefined {
    if (!messageId) return queueId && `listed queue ${queueId}`;
    const eximId = eximIdIn(messageId);
    if (eximId) return `listed queue ${eximId}`;
    return `listed message ${messageId.length > 128 ? hash('sha256', messageId) : messageId}`;
  }

  load(keys: string[]): Promise<void> {
    return this.state.load(keys);
  }

  get(key: string): Listing {
    return (this.state.get(key) as Listing | undefined) ?? { messages: [] };
  }

  save(key: string, listing: Listing): void {
    const awaitsLog = listing.waiting?.length ?? listing.messages.some((m) => m.reported?.length);
    this.state.set(key, listing, !awaitsLog);
  }
}

export function copiesIn({ messages }: Listing): SentCopy[] {
  return messages.flatMap(({ emailId, acceptedAt, recipients }) =>
    recipients.map(({ address, at }) => ({ emailId, acceptedAt, address, lastAt: at })),
  );
}
