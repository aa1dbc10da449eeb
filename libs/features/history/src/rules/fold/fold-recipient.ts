import { addressKey, uuidOf } from '@mailtrail/events';
import {
  journeyFacts,
  journeyState,
  mailboxProvider,
  type TimelineEvent,
} from '@mailtrail/lifecycle';
import { failureColumns } from '../failure';
import type { EventRow } from '../rows';
import { searchableEvents, searchableRecipient } from '../search/searchable';
import type { DraftTimeline, Forerunner } from './find-forerunners';
import type { GatheredBatch } from './gather-stories';
import type { StoredRecipient } from './known-message';
import { isLong, RECURRING_COUNTS } from './long-timelines';
import { legRowsOf, tellersOf } from './stored-legs';

export interface FoldContext extends Pick<GatheredBatch, 'sources' | 'isBackfill'> {
  /** The time at which its new events count as recorded. */
  now: string;
}

export const NO_SOURCE = { partition: -1, offset: -1 };

/** A recipient's rows as they are to be. */
export function foldRecipient(
  { journey, events }: DraftTimeline,
  forerunners: Map<TimelineEvent, Forerunner>,
  batch: FoldContext,
): StoredRecipient {
  const [{ uuid: id, own, shownIn }] = journey;
  const { workspace_id, email_id } = own;
  const { address, role, original_address } = journeyFacts(journey);

  const state = journeyState(journey, events);
  const columns = {
    workspace_id,
    email_id,
    id,
    role,
    address,
    address_key: addressKey(address),
    original_address: original_address ?? null,
    ...mailboxProvider(address, events),
    ...state,
    ...failureColumns(state.status, events),
  };
  const row = searchableRecipient(columns, journey, events);

  const omitted = shownIn?.excerpt?.omitted;
  if (omitted) for (const count of RECURRING_COUNTS) row[count] += omitted[count];
  const tellers = isLong(row) ? tellersOf(journey, events) : undefined;

  const toRow = (event: TimelineEvent): EventRow => {
    const [uuid, stored] = [uuidOf(event.id), forerunners.get(event)?.row];
    const firstId = stored?.published_as ?? stored?.id ?? uuid;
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
      is_restored:
        stored?.is_restored === true || journey.some(({ restored }) => restored?.has(event.id)),
      is_backfill: stored?.is_backfill ?? batch.isBackfill,
      published_as: firstId === uuid ? null : firstId,
      told_by: tellers ? (tellers.get(event.id) ?? id) : null,
    };
  };
  return { row, events: searchableEvents(events.map(toRow)), legs: legRowsOf(journey, tellers) };
}
