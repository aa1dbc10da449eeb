import type { Occurrence } from '@mailtrail/events';
import type { ByRecipient } from '../by-recipient';
import type { HoldTimes } from '../hold-times';
import { inheritHeaders } from '../labels/header-list';
import type { LoggedHeader } from '../labels/logged-mail';
import { lastTimeIn, type LinesRead } from '../lines-read';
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
  /** It was in the queue before that line, as its delay shows, or the clock has since stepped back. */
  since?: number;
  endedAt?: number;
  read?: LinesRead;
  /** Tells apart two stays that began under one id within one timestamp. */
  variant?: string;

  /** How the message came in. Absent if Postfix made it, or if the log begins later. */
  arrival?: Arrival;
  /** A message can have the header twice; the first counts. */
  messageIds: string[];
  subject?: string;
  headers?: LoggedHeader[];
  /** The headers that are logged from now on are those of an attached message. */
  isPastHeaders?: true;
  /** Only headers have been read of it. Ids do not rest on their lines, so it begins with the next. */
  isUnbegun?: true;
  sender?: string;
  size?: number;
  queuedAt?: number;
  /** When the queue manager last took it up again. */
  retriedAt?: number;

  /** Which email this is. Settled when first needed, and then never changed. */
  identity?: QueuedAs;
  /** What the entries that this one continues knew. */
  inherited?: MessageKnowledge;
  /** The entries that were found to continue this one before its arrival was read. */
  copyIds?: string[];
  /** The syslog tag of an attempt that was read before the message's arrival. */
  triedBy?: string;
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
  /** The recipients whose last line may not be the last of their mail. */
  doubts?: ByRecipient<Doubt>;
  /** Entries with its Message-ID, of which it may prove to be a filter's copy. */
  twinIds?: string[];
  /** The recipients that such a twin has tried while this entry was still at work. */
  takenUp?: ByRecipient<{ id: string; route: string }>;
  /** Recipients that proved to be another email's after its own identity was settled. */
  toldUnder?: ByRecipient<QueuedAs>;
  /** The ids of outcomes that were withdrawn, which a true outcome must not have again. */
  takenIds?: ByRecipient<string>;
  /** What delivery on this machine did for each address, copies on the side apart. */
  localResults?: ByRecipient<LocalResult>;

  hold?: HoldTimes;
  /** The recipients that were told of before their aliases were expanded. */
  named?: ByRecipient<NamedRecipient>;
}

export interface Arrival {
  at: number;
  door: string;
  isLocal: boolean;
  login?: string;
  /** The address of the client for which a filter hands the mail in. */
  proxied?: string;
  /** The message was in the queue before, under another id. */
  isReturn?: true;
}

export interface Doubt {
  as: 'filter' | 'thrown-away' | 'aside';
  route: string;
  at: number;
  /** The outcome that was told, if one was. */
  told?: Pick<Occurrence, 'id' | 'type' | 'recipient'>;
  isWithdrawn?: true;
}

/** `member` is for an alias that led to another address. */
export type LocalResult = 'sent' | 'failed' | 'member';

export interface NamedRecipient {
  address: string;
  /** It is in this queue, and has had no attempt. */
  isWaiting?: true;
  /** The key of the first address that was tried for it: its own, unless it is an alias. */
  leadsTo?: string;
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
  /** That of the first entry. */
  arrival?: Arrival;
  headers?: LoggedHeader[];
  /** Those of the entries before the last. */
  instances?: string[];
}

export function doorOf(service: string, client: string): string {
  return `${service} ${client}`;
}

export function filterDoubts({ doubts }: QueueEntry): Doubt[] {
  return doubts ? Object.values(doubts).filter((each): each is Doubt => each?.as === 'filter') : [];
}

export function lastTimeOf({ read, startedAt, endedAt = startedAt }: QueueEntry): number {
  return read ? Math.max(endedAt, lastTimeIn(read)) : endedAt;
}

/** Whether the lines with which the message came in have been read. */
export function sawStart({ arrival, messageIds }: QueueEntry): boolean {
  return arrival !== undefined || messageIds.length > 0;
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
    arrival: inherited ? inherited.arrival : entry.arrival,
    headers: inheritHeaders(inherited?.headers, entry.headers),
    instances: inherited?.instances,
  };
}
