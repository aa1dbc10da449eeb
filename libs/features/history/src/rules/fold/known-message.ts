import { uuidOf, type MessageFacts } from '@mailtrail/events';
import type { MessageStory, TimelineEvent } from '@mailtrail/lifecycle';
import type { SearchableEvent, SearchableMessage, SearchableRecipient } from '../search/searchable';

export interface StoredRecipient {
  row: SearchableRecipient;
  /** In timeline order. */
  events: SearchableEvent[];
}

/** The events that each recipient of an expired message had, without their details, by its UUID. */
export type Trace = Map<string, TimelineEvent[]>;

/** All that is known of a message: from the batch, from its rows, and from before it expired. */
export interface KnownMessage<Stored extends SearchableMessage = SearchableMessage> {
  /** The story's ids, as UUIDs. */
  workspace_id: string;
  email_id: string;
  story: MessageStory;
  facts: MessageFacts;
  stored?: Stored;
  /** By UUID: at least those of the stored recipients that the batch names. */
  recipients: Map<string, StoredRecipient>;
  trace?: Trace;
}

/** As it is known before anything has been loaded. */
export function knownMessage(story: MessageStory): KnownMessage<never> {
  const [workspace_id, email_id] = [uuidOf(story.workspaceId), uuidOf(story.emailId)];
  return { workspace_id, email_id, story, facts: story.facts, recipients: new Map() };
}
