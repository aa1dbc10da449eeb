// Logs and reports tell of the same messages, and either can come first. They meet in this
// directory, which is part of the readers' state and so, unlike the timelines, never lags.
import { hash } from 'node:crypto';
import { customerOf, type Observation, type Occurrence } from '@mailtrail/events';
import { eximIdIn } from '../exim/message-id';
import type { WorkingState } from '../working-state';
import { isSameAddress, type Claim } from './claim';
import type { SentCopy } from './stored-mail';

/** Past these limits a message or a recipient is found through the timelines only. */
const MAX_MESSAGES = 20;
const MAX_RECIPIENTS = 200;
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
  /** It has a subaccount, and so takes nothing on the strength of its Message-ID alone. */
  isCustomers?: true;
}

export class Directory {
  /** The keys under which claims wait, and a log has told something through this object. */
  readonly awaited = new Set<string>();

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

  /**
   * Notes what a log has told: of a message that is `listed` under the key, or else of a new one.
   * Gives the other messages in which only a report has named its recipient so far.
   */
  enter(key: string, seen: Observation, listed: ListedMessage | undefined): ListedMessage[] {
    const listing = this.get(key);
    if (listing.waiting) this.awaited.add(key);
    const { email_id: emailId, message: facts, event } = seen;
    const reported = listing.messages.filter((each) => event && takeReported(each, event));
    const message = listed ?? {
      emailId,
      acceptedAt: Date.parse(facts.accepted_at),
      loggedAs: [],
      recipients: [],
    };
    const hasRoom = listed !== undefined || listing.messages.length < MAX_MESSAGES;
    if (!listed && hasRoom) listing.messages.push(message);
    const isNew = !message.loggedAs.includes(emailId);
    if (isNew) message.loggedAs.push(emailId);
    const isChanged = event !== undefined && noteRecipient(message, event);
    const isLabelled = !message.isCustomers && customerOf(facts) !== undefined;
    if (isLabelled) message.isCustomers = true;
    if ((hasRoom && (isNew || isChanged || isLabelled)) || reported.length > 0)
      this.save(key, listing);
    return reported.filter((each) => each !== message);
  }
}

/**
 * The message that a log is known to tell of, or else one that only reports have told of so far. Those
 * could be about another customer's mail, so where there are customers, recipients are only referred.
 */
export function listedMessageOf(
  { messages }: Listing,
  { email_id, message }: Observation,
): ListedMessage | undefined {
  const own = messages.find(
    ({ emailId, loggedAs }) => emailId === email_id || loggedAs.includes(email_id),
  );
  if (own) return own;
  const hasCustomers = customerOf(message) !== undefined || messages.some((m) => m.isCustomers);
  return hasCustomers ? undefined : messages.find(isOnlyReported);
}

export function isOnlyReported({ loggedAs }: ListedMessage): boolean {
  return loggedAs.length === 0;
}

/** Whether a log has named recipients, and none has been left out for lack of room. */
export function listsRecipients({ messages }: Listing): boolean {
  const counts = messages.map(({ recipients }) => recipients.length);
  const most = Math.max(0, ...counts);
  return most > 0 && most < MAX_RECIPIENTS && messages.length < MAX_MESSAGES;
}

export function copiesIn({ messages }: Listing): SentCopy[] {
  return messages.flatMap(({ emailId, acceptedAt, recipients }) =>
    recipients.map(({ address, at }) => ({ emailId, acceptedAt, address, lastAt: at })),
  );
}

/** Answers whether the message changed. */
function noteRecipient(
  message: ListedMessage,
  { type, recipient, occurred_at }: Occurrence,
): boolean {
  // A recipient that was turned away here never had the message, and cannot report on it.
  if (type === 'email.rejected') return false;
  const at = Date.parse(occurred_at);
  const known = message.recipients.find(({ address }) => isSameAddress(address, recipient));
  if (known ? known.at >= at : message.recipients.length >= MAX_RECIPIENTS) return false;
  if (known) known.at = at;
  else message.recipients.push({ address: recipient, at });
  return true;
}

/** Answers whether only a report had named the recipient in this message. That is so no longer. */
function takeReported(message: ListedMessage, { recipient }: Occurrence): boolean {
  const others = message.reported?.filter((address) => !isSameAddress(address, recipient));
  if (others?.length === message.reported?.length) return false;
  message.reported = others;
  return true;
}
