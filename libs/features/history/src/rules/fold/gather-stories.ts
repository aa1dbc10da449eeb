import type { Observation } from '@mailtrail/events';
import { addObservation, startStory, type MessageStory } from '@mailtrail/lifecycle';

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
}

/** Sorts a batch of observations by message. */
export function gatherStories(batch: ReceivedObservation[]): GatheredBatch {
  const stories = new Map<string, MessageStory>();
  const sources = new Map<string, RecordPlace>();
  for (const { value, record } of batch) {
    const key = value.workspace_id + value.email_id;
    const story = stories.get(key) ?? startStory(value);
    stories.set(key, story);
    for (const { id } of addObservation(story, value)) {
      if (!sources.has(id)) sources.set(id, record);
    }
  }
  return { stories: [...stories.values()], sources };
}
