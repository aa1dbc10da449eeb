import type { Observation } from '@mailtrail/events';
import { addObservation, startStory, type MessageStory } from '@mailtrail/lifecycle';
import type { EventRow } from '../rows';

/** Where on its topic a record stands. */
export interface RecordPlace {
  partition: number;
  offset: number;
}

export interface ReceivedObservation {
  value: Observation;
  record: RecordPlace;
}

export interface GatheredBatch {
  stories: MessageStory[];
  /** For each event that the batch implies, the first record to imply it. */
  sources: Map<string, RecordPlace>;
  /** Whether the record that made a stored event is in the batch. */
  isSourceOf: (event: EventRow) => boolean;
  isBackfill: boolean;
}

/** Sorts a batch of observations by message. Either all are of a backfill, or none is. */
export function gatherStories(batch: ReceivedObservation[]): GatheredBatch {
  const stories = new Map<string, MessageStory>();
  const sources = new Map<string, RecordPlace>();
  const offsets = new Map<number, Set<number>>();
  for (const { value, record } of batch) {
    offsets.set(
      record.partition,
      (offsets.get(record.partition) ?? new Set<number>()).add(record.offset),
    );
    const key = value.workspace_id + value.email_id;
    const story = stories.get(key) ?? startStory(value);
    stories.set(key, story);
    for (const { id } of addObservation(story, value)) {
      if (!sources.has(id)) sources.set(id, record);
    }
  }
  return {
    stories: [...stories.values()],
    sources,
    isSourceOf: (event) =>
      offsets.get(event.source_partition)?.has(Number(event.source_offset)) ?? false,
    isBackfill: batch[0]?.value.is_backfill ?? false,
  };
}
