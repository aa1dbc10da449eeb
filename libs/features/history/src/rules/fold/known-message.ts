import type { MessageFacts } from '@mailtrail/events';
import type { Leg, TimelineEvent } from '@mailtrail/lifecycle';
import type { EventRow, LegRow, RecipientRow } from '../rows';
import type { SearchableEvent, SearchableMessage, SearchableRecipient } from '../search/searchable';

/** In UUIDs, as are all keys. */
export interface MessageKey {
  workspace_id: string;
  email_id: string;
}

export interface RecipientKey extends MessageKey {
  /** Null stands for all of the message's recipients. */
  id: string | null;
}

export type RecurringCounts = Pick<RecipientRow, 'deferral_count' | 'open_count' | 'click_count'>;

/** Where an event sorts among those of its type. */
export type Spot = Pick<EventRow, 'id' | 'occurred_at'>;

export interface Excerpt {
  /** The spots that it was read around. */
  around: Spot[];
  /** What it leaves out. */
  omitted: RecurringCounts;
}

export interface StoredRecipient {
  row: SearchableRecipient;
  /** In timeline order. */
  events: SearchableEvent[];
  /** None, unless its journey holds more than its other rows tell. */
  legs: LegRow[];
  /** Set if `events` are not all of them. */
  excerpt?: Excerpt;
}

/** The events that each recipient of an expired message had, without their details, by its UUID. */
export type Trace = Map<string, TimelineEvent[]>;

/** What is known under one email id, which may be that of a message or of a leg that joined one. */
export interface KnownMessage extends MessageKey {
  stored?: SearchableMessage;
  /** Its own, without those of later legs. Absent while nothing is known under the id. */
  facts?: MessageFacts;
  /** Its facts are no longer just those that were read when it was opened. */
  isSettled: boolean;
  /** Some recipient of its own is kept as a leg, here or in another message. */
  hasLegs: boolean;
  /** By UUID: those of its stored recipients that have been loaded. */
  recipients: Map<string, StoredRecipient>;
  isWhole: boolean;
  trace?: Trace;
}

export interface KnownLeg extends Leg {
  uuid: string;
  /** What is known under its own email id. */
  own: KnownMessage;
  /** The stored recipient that it has been part of so far. */
  shownIn?: StoredRecipient;
  /** The ids of its events that were counted and published before it expired. */
  restored?: Set<string>;
}

export type KnownJourney = [first: KnownLeg, ...later: KnownLeg[]];

export function messageKeyOf({ workspace_id, email_id }: MessageKey): string {
  return email_id + workspace_id;
}

/** As it is known before anything has been loaded. */
export function knownMessage(key: MessageKey): KnownMessage {
  const { workspace_id, email_id } = key;
  return {
    workspace_id,
    email_id,
    stored: undefined,
    facts: undefined,
    isSettled: false,
    hasLegs: false,
    recipients: new Map(),
    isWhole: false,
    trace: undefined,
  };
}
