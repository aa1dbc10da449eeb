import type { HoldTimes } from '../hold-times';
import type { PostfixAttempt } from './postfix-line';

/**
 * One message's stay in one queue under one id. Entries are stored as JSON between batches, so a
 * change to this shape must still read what is stored.
 */
export interface QueueEntry {
  queueId: string;
  /** The first segment of the syslog tag. Only the queue manager's is sure to name the instance. */
  instance: string;
  /** The time of the first line seen. */
  startedAt: number;
  endedAt?: number;
  /** Tells apart two stays that began under one id within one timestamp. */
  variant?: string;

  /** How the message came in. Absent if Postfix made it, or if the log begins later. */
  arrival?: { at: number; door: string; isLocal: boolean };
  /** A message can have the header twice; the first counts. */
  messageIds: string[];
  subject?: string;
  sender?: string;
  size?: number;
  queuedAt?: number;

  /** Which email this is. Settled when first needed, and then never changed. */
  identity?: QueuedAs;
  /** What the entries that this one continues knew. */
  inherited?: MessageKnowledge;
  /** An entry that this one seems to continue, though no line has said so yet. */
  likelyParentId?: string;
  /** Addresses from before alias expansion, as an earlier entry logged them. */
  aliases?: ByRecipient<string>;
  isNotice?: boolean;

  /** Each recipient's last deferral; null once it has had a final outcome. */
  deferrals?: ByRecipient<(PostfixAttempt & { at: number }) | null>;
  /** The last attempt deferred it, and the next has not begun. */
  isWaiting?: boolean;
  /** When it was piped to a filter, which gives it back without saying under which id. */
  pipedAt?: number;

  hold?: HoldTimes;
  /** The recipients that a hold named before any attempt. */
  named?: ByRecipient<NamedRecipient>;
}

export interface NamedRecipient {
  address: string;
  /** It is in this queue, and has had no attempt. */
  isWaiting?: true;
  /** The key of the first address that was tried for it: its own, unless it is an alias. */
  leadsTo?: string;
}

/** Keyed by `<` and the address key, so that no address can name a property of `Object`. */
export type ByRecipient<T> = Partial<Record<`<${string}`, T>>;

/** With no prototype V8 keeps it as a table. Otherwise it makes a class for each new address. */
export function byRecipient<T>(): ByRecipient<T> {
  return Object.create(null) as ByRecipient<T>;
}

export interface QueuedAs {
  emailId: string;
  acceptedAt: number;
}

export interface MessageKnowledge {
  queueIds: string[];
  messageId?: string;
  subject?: string;
  sender?: string;
  size?: number;
  queuedAt?: number;
  isNotice: boolean;
}

/** What is known of an entry's message. The message as first submitted outranks a filter's copy. */
export function knowledgeOf(entry: QueueEntry): MessageKnowledge {
  const { inherited, sender } = entry;
  const isOwnNotice = !entry.arrival && (sender === '' || !!sender?.startsWith('double-bounce@'));
  return {
    queueIds: inherited ? [...inherited.queueIds.slice(-20), entry.queueId] : [entry.queueId],
    messageId: inherited?.messageId ?? (entry.messageIds[0] || undefined),
    subject: inherited?.subject ?? entry.subject,
    sender: inherited?.sender ?? sender,
    size: inherited?.size ?? entry.size,
    queuedAt: inherited?.queuedAt ?? entry.queuedAt,
    isNotice: entry.isNotice ?? inherited?.isNotice ?? isOwnNotice,
  };
}
