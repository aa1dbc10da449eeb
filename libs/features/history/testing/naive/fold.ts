import type { MessageFacts, Observation } from '@mailtrail/events';
import {
  addObservation,
  mailboxProvider,
  startStory,
  timeline,
  type MailboxProvider,
  type MessageStory,
  type TimelineEvent,
} from '@mailtrail/lifecycle';

/** An event with all that it can be searched or counted by. */
export interface Fact extends TimelineEvent, MailboxProvider {
  emailId: string;
  recipientId: string;
  address: string;
  message: MessageFacts;
  /** All events of its recipient. */
  timeline: TimelineEvent[];
}

/** Every event, from all observations at once, with no batches and no database. */
export function fold(observations: Observation[]): Fact[] {
  const stories = new Map<string, MessageStory>();
  for (const observation of observations) {
    const story = stories.get(observation.email_id) ?? startStory(observation);
    addObservation(story, observation);
    stories.set(observation.email_id, story);
  }
  return [...stories.values()].flatMap(({ emailId, facts: message, recipients }) =>
    [...recipients].flatMap(([recipientId, recipient]) => {
      const events = timeline(recipient.events);
      const address = recipient.facts.address.toLowerCase();
      const shared = {
        emailId,
        recipientId,
        address,
        message,
        ...mailboxProvider(address, events),
      };
      return events.map((event) => ({ ...event, ...shared, timeline: events }));
    }),
  );
}

export const domainIn = (address?: string): string | undefined =>
  address?.split('@')[1]?.toLowerCase();
