import type { MessageFacts, Observation } from '@mailtrail/events';
import { eventsOf, recipientIdOf } from './events-of';
import { mergeMessageFacts, mergeRecipientFacts, type RecipientFacts } from './merge-facts';
import type { TimelineEvent } from './timeline';

/** What some observations tell of one message. */
export interface MessageStory {
  workspaceId: string;
  emailId: string;
  facts: MessageFacts;
  recipients: Map<string, RecipientStory>;
}

export interface RecipientStory {
  facts: RecipientFacts;
  /** As seen, repeats included. `timeline` puts them in order. */
  events: TimelineEvent[];
}

export function startStory({ workspace_id, email_id, message }: Observation): MessageStory {
  return { workspaceId: workspace_id, emailId: email_id, facts: message, recipients: new Map() };
}

/** The story that one message's observations tell. There is at least one. */
export function storyOf(observations: Observation[]): MessageStory {
  const story = startStory(observations[0] as Observation);
  for (const observation of observations) addObservation(story, observation);
  return story;
}

/** Adds an observation to the story of its message, and returns the events that it implies. */
export function addObservation(story: MessageStory, observation: Observation): TimelineEvent[] {
  const { message, event } = observation;
  story.facts = mergeMessageFacts(story.facts, message);
  if (!event) return [];

  const id = recipientIdOf(story.emailId, event.recipient);
  const events = eventsOf(event, id, message.accepted_at);
  const facts: RecipientFacts = {
    address: event.recipient,
    role: event.recipient_role ?? 'to',
    original_address: event.original_recipient,
    held_at: event.held_at,
    released_at: event.released_at,
    reports_on: event.reports_on,
  };
  const known = story.recipients.get(id);
  if (known) {
    known.facts = mergeRecipientFacts(known.facts, facts);
    known.events.push(...events);
  } else {
    story.recipients.set(id, { facts, events: [...events] });
  }
  return events;
}
