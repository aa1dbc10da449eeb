import type { Page, PageRequest, Stretch } from '@mailtrail/database';
import type {
  EmailEvent,
  EmailEventType,
  ErasureBatch,
  Reach,
  RecipientStatus,
} from '@mailtrail/events';
import type { EventView } from '@mailtrail/lifecycle';
import type { CopiesQuestion, DeliveryQuestion, StoredCopy, StoredMail } from '@mailtrail/sources';
import type { Stream } from '@mailtrail/stream';
import type { RankedTotals, Ranking, Selection, Totals } from './rules/counts/selection';
import type { RecipientFilter } from './rules/finding/recipient-filter';
import type { AddressHistory, FoundRecipient } from './rules/finding/schemas';
import type { ReceivedObservation } from './rules/fold/gather-stories';
import type { SearchPage, SearchRequest } from './rules/search/search-request';
import type { MessageFilter } from './rules/views/message-filter';
import type { Message, Recipient } from './rules/views/schemas';

/**
 * The one way to messages, recipients, events and counts. `history-store.contract.ts` holds every
 * store to it.
 *
 * Each method is a whole batch or a whole question, so no caller holds a transaction or sees a row,
 * and a store may work by appending versions of rows. `project`, `erase` and `rebuild` can meet on one
 * message, from different processes. The store must make them take turns. One with no locks of its
 * own can use the control database's.
 *
 * Cursors and bookmarks are the store's own, and a bad one is a `CursorError` or a `DataError`. A
 * store that cannot be reached throws `OutageError`.
 *
 * A question that takes a `Reach`, as a `Selection` is one, is answered as if no other mail were stored.
 * `subaccountOf` says whose a message is.
 *
 * A question that takes a `signal` can be costly. The store shares such work fairly among workspaces,
 * and gives it up, with the signal's reason, once the signal aborts.
 */
export abstract class HistoryStore implements StoredMail {
  /**
   * Stores what a batch tells, and gives the events to publish, which can be read by then. A record
   * that comes again at its old place on the topic gives its events again, since a crash may have
   * kept them from being published. The same news in another record gives none. It joins the legs
   * of a journey, whichever copy stores each of them.
   */
  abstract project(batch: ReceivedObservation[]): Promise<EmailEvent[]>;
  /** Publishes what `project` has changed of stored events. A crash before that loses none. */
  abstract publishCorrections(stream: Stream): Promise<void>;

  /**
   * Names the present, for the `since` and `until` of `listMessages`. A write that is under way must
   * fall after it, which a plain time would not ensure.
   */
  abstract bookmark(): Promise<string>;
  /** Newest first. A message's sort key is its `created_at` and its UUID, so that lists can be merged. */
  abstract listMessages(
    reach: Reach,
    filter: MessageFilter,
    stretch: Stretch,
    signal?: AbortSignal,
  ): Promise<MessageOutline[]>;
  /** Those that exist, in any order. */
  abstract getMessages(reach: Reach, emailIds: string[], signal?: AbortSignal): Promise<Message[]>;
  /** The message that an email id stands for: its own, or the one that its legs have joined. */
  abstract findMessageId(reach: Reach, emailId: string): Promise<string | undefined>;
  abstract listRecipients(
    reach: Reach,
    emailId: string,
    request: RecipientsRequest,
  ): Promise<Page<Recipient>>;
  /** Oldest first. */
  abstract listEvents(
    reach: Reach,
    emailId: string,
    request: EventsRequest,
  ): Promise<Page<EventView>>;

  /** Across messages, newest first, each as it now is. */
  abstract findRecipients(
    reach: Reach,
    filter: RecipientFilter,
    request: PageRequest,
    signal?: AbortSignal,
  ): Promise<FoundRecipients>;
  /**
   * All that match when it begins, in the same order. They are read as they are taken. It throws
   * `StillIndexingError` if some could be missing.
   */
  abstract scanRecipients(
    reach: Reach,
    filter: RecipientFilter,
    signal?: AbortSignal,
  ): AsyncIterable<FoundRecipient[]>;
  /** Sums up the recipients that the filter `address` finds. */
  abstract describeAddress(
    reach: Reach,
    address: string,
    signal?: AbortSignal,
  ): Promise<AddressHistory>;

  /** Newest first. All pages of a search show the events as they were at its first. */
  abstract search(reach: Reach, request: SearchRequest, signal?: AbortSignal): Promise<SearchPage>;
  abstract isSearchCursor(text: string): boolean;

  /** These two may throw `ExpiredTimelinesError`. */
  abstract count(selection: Selection, signal?: AbortSignal): Promise<Totals>;
  abstract rank(
    selection: Selection,
    ranking: Ranking,
    signal?: AbortSignal,
  ): Promise<RankedTotals>;

  /**
   * Events in the form in which they are published, less backfills and what came back after it expired.
   * With no `signal` it is background work, which takes no turn and has no time limit.
   */
  abstract replay(
    workspaceId: string,
    range: RecordedRange,
    signal?: AbortSignal,
  ): Promise<EmailEvent[]>;
  /** Those of the events that are stored, in no set order. */
  abstract getEvents(workspaceId: string, eventIds: string[]): Promise<EmailEvent[]>;

  /** By the id that was asked for, which may be that of a leg. Those that are not stored are left out. */
  abstract getHeadings(workspaceId: string, emailIds: string[]): Promise<Map<string, Heading>>;

  abstract findCopies(workspaceId: string, questions: CopiesQuestion[]): Promise<StoredCopy[][]>;
  abstract findLastDeliveries(
    workspaceId: string,
    questions: DeliveryQuestion[],
  ): Promise<(StoredCopy | undefined)[]>;

  /** For each address, the last mail that its own server took, and that did not bounce afterwards. */
  abstract findProofs(workspaceId: string, questions: ProofQuestion[]): Promise<ProofAnswer[]>;

  /**
   * Deletes the addresses' own timelines with their counts, and redacts them everywhere else. It is
   * safe to repeat. The rows that change are counted in the batch.
   */
  abstract erase(batch: ErasureBatch): Promise<void>;
  /** Drops what has been kept for long enough. Answers false if another process is doing so. */
  abstract expire(retention: HistoryRetention): Promise<boolean>;
  /** Computes statuses and counts again from the events, beside the writers. It gives nothing to publish. */
  abstract rebuild(workspaceId: string, onProgress?: (share: number) => void): Promise<Rebuilt>;
  /**
   * Rebuilds some of what an earlier version stored, so that today's rules find and count it. Answers
   * whether to call it again at once. It is safe to give up at any point.
   */
  abstract catchUp(signal?: AbortSignal): Promise<boolean>;
}

export interface FoundRecipients extends Page<FoundRecipient> {
  /** How many match now, on all pages. */
  total_count: number;
  /** History has yet to catch up after an upgrade, so some may be missing. */
  is_indexing: boolean;
}

export type MessageOutline = Pick<Message, 'id' | 'created_at' | 'status'>;

/** What a sender knows a message by. Null stands for what no source has told. */
export interface Heading {
  message_id_header: string | null;
  queue_ids: string[];
  sender: string | null;
  subject: string | null;
  subaccount_id: string | null;
}

export interface ProofQuestion {
  address: string;
  /** The event ids of earlier answers, which may have expired since. */
  remembered: string[];
}

export interface ProofAnswer {
  /** The last delivery that shows that the address works. */
  last?: { eventId: string; deliveredAt: string };
  /** Those of the remembered deliveries whose mail is known to have bounced. */
  bounced: string[];
}

export interface RecipientsRequest extends PageRequest {
  recipient?: string;
  status?: RecipientStatus;
}

export interface EventsRequest extends PageRequest {
  type?: EmailEventType;
  recipient_id?: string;
}

/** A stretch of events in the order of `recorded_at` and then of id. */
export interface RecordedRange {
  /** It starts just after this time and UUID. */
  since: string;
  after_id: string;
  until: string;
  types: string[];
  /** Only those of this subaccount's mail. */
  subaccountId?: string;
  limit: number;
}

/** In milliseconds: from a message's last change, and from when an event was recorded. */
export interface HistoryRetention {
  eventRetention: number;
  statsRetention: number;
}

export interface Rebuilt {
  /** The messages that were checked. */
  checked: number;
  /** The rows that were wrong. */
  corrected: { messages: number; recipients: number; events: number; rollups: number };
  /** The days whose statistics were kept as they are, since some of their events have expired. */
  settledDays: number;
}
