import type { EmailEventType } from '@mailtrail/events';

export interface TrueEvent {
  type: EmailEventType;
  at: string;
}

export interface TrueRecipient {
  address: string;
  /** A bounce is a hard one. `deferred` is still waiting when the log ends. */
  status: 'delivered' | 'bounced' | 'deferred';
  events: TrueEvent[];
  /** What one leg of a journey tells until its neighbour is known. A hand-off to a named relay tells nothing. */
  provisional: TrueEvent[];
}

/** What the generator decided, before it wrote any line about it. */
export interface TrueMessage {
  messageId: string;
  recipients: TrueRecipient[];
  lines: string[];
  /** How many carriers tell of it. */
  legs: number;
}

/** A message that the API took for sending. */
export interface TrueMail {
  id: string;
  kind: 'single' | 'batch' | 'scheduled' | 'outreach';
  recipients: string[];
  notBefore: number;
}

/** One request for a tracking link. */
export interface Visit {
  recipient: string;
  type: 'email.opened' | 'email.clicked';
  isAcknowledged: boolean;
}

export interface Poison {
  topic: string;
  value: string;
}

/** The input that Kafka or the API has acknowledged. */
export class Ledger {
  readonly messages: TrueMessage[] = [];
  readonly poisons: Poison[] = [];
  readonly mails: TrueMail[] = [];
  readonly visits: Visit[] = [];
  /** Requests for mail that were made again under their key, and that got a stored answer. */
  repeatedRequests = 0;
  replayedRequests = 0;
  lines = 0;
  /** Lines that were sent again on purpose. */
  repeatedLines = 0;
  /** Sends that failed or got no answer, and so were made again. */
  retries = 0;
}
