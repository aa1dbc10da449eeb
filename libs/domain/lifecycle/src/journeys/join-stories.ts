import type { MessageFacts } from '@mailtrail/events';
import { fillMessageFacts } from '../merge-facts';
import type { MessageStory } from '../message-story';
import { distinctEvents } from '../timeline';
import { journeysOf } from './journeys-of';
import { laterFacts, type Journey, type Leg } from './leg';
import { linkLegs } from './link-legs';

export interface JoinedMessage {
  emailId: string;
  facts: MessageFacts;
  /** One for each recipient. */
  journeys: Journey[];
}

export function legsOf({ workspaceId, emailId, facts: message, recipients }: MessageStory): Leg[] {
  return Array.from(recipients, ([id, { facts, events }]) => ({
    workspaceId,
    emailId,
    id,
    message,
    facts,
    events: distinctEvents(events),
  }));
}

/** The messages that some stories make, which must be all that can bear on each other. */
export function joinStories(stories: readonly MessageStory[]): JoinedMessage[] {
  const unlinked = stories.flatMap(legsOf);
  // The legs of one story never follow each other.
  const links = stories.length > 1 ? linkLegs(unlinked) : undefined;
  const legs = links ? unlinked.map((leg) => ({ ...leg, follows: links.get(leg) })) : unlinked;

  const messages = new Map<string, JoinedMessage>();
  for (const journey of journeysOf(legs)) {
    const [{ emailId, message: own }] = journey;
    const message = messages.get(emailId) ?? { emailId, facts: own, journeys: [] };
    message.journeys.push(journey);
    messages.set(emailId, message);
  }
  return Array.from(messages.values(), (message) => {
    const later = message.journeys.flatMap(laterFacts);
    return later.length > 0
      ? { ...message, facts: fillMessageFacts(message.facts, later) }
      : message;
  });
}
