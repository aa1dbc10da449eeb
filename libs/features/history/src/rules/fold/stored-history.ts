import type { MessageFacts } from '@mailtrail/events';
import type { MeetingPoint } from '@mailtrail/lifecycle';
import type { RecipientRow } from '../rows';
import type { SearchableEvent, SearchableMessage } from '../search/searchable';
import type { MessageKey, RecipientKey, StoredRecipient, Trace, Spot } from './known-message';

export interface Meeting {
  /** The leg that has the point. */
  leg: RecipientKey;
  point: MeetingPoint;
}

export interface OpenedMessage {
  stored?: SearchableMessage;
  /** Its own, if any of its legs is kept. They differ only in `accepted_at`: this is the earliest. */
  legFacts?: MessageFacts;
  trace?: Trace;
}

/** What the fold asks of a store while it works on one batch. */
export interface StoredHistory {
  /** Keeps other writers from these messages until the batch is stored. One answer for each. */
  open(keys: MessageKey[]): Promise<OpenedMessage[]>;
  /** The recipients that these legs are part of. */
  findHomes(legs: RecipientKey[]): Promise<RecipientKey[]>;
  /** Those that exist, of messages that have been opened. A long timeline comes with no events. */
  loadRecipients(keys: RecipientKey[]): Promise<StoredRecipient[]>;
  /**
   * Events of a long timeline, in order. With no spots it gives all, as it always may. Otherwise it
   * gives those that do not recur, those with the spots' ids, and of each kind the first, the last,
   * and those on either side of each spot, as given and as stored. Events are of one kind if they have
   * one type and `told_by`, count in the same groups and counters, and are alike in which of the fields
   * they have that `mailboxProvider` reads.
   */
  loadExcerpt(recipient: RecipientRow, around?: Spot[]): Promise<SearchableEvent[]>;
  /** The legs that have had a point opposite one of these: for each, up to one more than can join. */
  findPartners(meetings: Meeting[]): Promise<RecipientKey[]>;
  /** Those of the domains at which the message has a recipient besides the ones given. */
  findDomains(message: MessageKey, domains: string[], besides: string[]): Promise<string[]>;
}
