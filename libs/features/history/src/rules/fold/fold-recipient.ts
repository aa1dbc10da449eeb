import { addressKey, uuidOf, type EmailEvent } from '@mailtrail/events';
import {
  mailboxProvider,
  mergeRecipientFacts,
  recipientState,
  timeline,
  type RecipientStory,
  type TimelineEvent,
} from '@mailtrail/lifecycle';
import { recipientFactsOf, timelineEventOf } from '../row-mapping';
import type { EventRow } from '../rows';
import { searchableEvents, searchableRecipient } from '../search/searchable';
import type { GatheredBatch } from './gather-stories';
import type { KnownMessage, StoredRecipient } from './known-message';

export interface FoldContext extends Pick<GatheredBatch, 'sources'> {
  /** The time at which its new events count as recorded. */
  now: string;
}

export interface FoldedRecipient extends StoredRecipient {
  toPublish: EmailEvent[];
}

const NO_SOURCE = { partition: -1, offset: -1 };

interface NamedRecipient {
  recipientId: string;
  /** The same, as a UUID. */
  id: string;
  seen: RecipientStory;
  before?: StoredRecipient;
}

/** Folds what a batch saw of a recipient into what is stored of it. */
export function foldRecipient(
  { workspace_id, email_id, story, facts, trace }: KnownMessage,
  { recipientId, id, seen, before }: NamedRecipient,
  batch: FoldContext,
): FoldedRecipient {
  const { address, role, original_address } = before
    ? mergeRecipientFacts(recipientFactsOf(before.row), seen.facts)
    : seen.facts;
  const restored = before ? [] : (trace?.get(id) ?? []);
  const events = timeline((before?.events.map(timelineEventOf) ?? restored).concat(seen.events));

  const recipient = searchableRecipient({
    workspace_id,
    email_id,
    id,
    role,
    address,
    address_key: addressKey(address),
    original_address: original_address ?? null,
    ...mailboxProvider(address, events),
    ...recipientState(events),
  });

  const storedEvents = before && new Map(before.events.map((row) => [row.id, row]));
  const restoredIds = trace && new Set(restored.map((event) => event.id));
  const toRow = (event: TimelineEvent): EventRow => {
    const uuid = uuidOf(event.id);
    // A late arrival can correct what is told of a stored event. It stays the same event.
    const stored = storedEvents?.get(uuid);
    const { partition, offset } = batch.sources.get(event.id) ?? NO_SOURCE;
    return {
      workspace_id,
      email_id,
      recipient_id: id,
      id: uuid,
      type: event.type,
      occurred_at: event.occurred_at,
      detail: Object.keys(event.detail).length > 0 ? event.detail : null,
      recorded_at: stored?.recorded_at ?? batch.now,
      source_partition: stored?.source_partition ?? partition,
      source_offset: stored?.source_offset ?? String(offset),
      is_restored: stored?.is_restored ?? restoredIds?.has(event.id) ?? false,
    };
  };

  const rows = searchableEvents(events.map(toRow));
  const toPublish: EmailEvent[] = [];
  for (const [index, row] of rows.entries()) {
    // True of a new event, and of one whose own record has come again, which means that a crash
    // may have come between storing it and publishing it. A repeat in another record is neither.
    const event = events[index] as TimelineEvent;
    const source = batch.sources.get(event.id);
    const isOwnRecord =
      row.source_partition === source?.partition && Number(row.source_offset) === source.offset;
    if (isOwnRecord && !row.is_restored) {
      toPublish.push({
        id: event.id,
        type: event.type,
        workspace_id: story.workspaceId,
        occurred_at: event.occurred_at,
        detail: event.detail,
        recorded_at: row.recorded_at,
        email_id: story.emailId,
        recipient_id: recipientId,
        recipient: address,
        recipient_role: role,
        tags: facts.tags,
        metadata: facts.metadata,
      });
    }
  }
  return { row: recipient, events: rows, toPublish };
}
