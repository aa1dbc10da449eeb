import { uuidOf, type MessageFacts } from '@mailtrail/events';
import {
  distinctEvents,
  meetingPointsOf,
  mergeMessageFacts,
  type MeetingPoint,
  type MessageStory,
} from '@mailtrail/lifecycle';
import type { KnownHistory } from './known-history';
import type { KnownLeg, KnownMessage, RecipientKey } from './known-message';

/** The legs that a batch may have changed, each with the points that it had before. */
export type Touched = Map<KnownLeg, MeetingPoint[]>;

const NO_POINTS: MeetingPoint[] = [];

/** Loads what is stored of some stories' legs, and adds to it what they tell. */
export async function addStories(known: KnownHistory, stories: MessageStory[]): Promise<Touched> {
  const keys = stories.map(({ workspaceId, emailId }) => ({
    workspace_id: uuidOf(workspaceId),
    email_id: uuidOf(emailId),
  }));
  await known.open(keys);
  const told = keys.map((key, index) => ({
    message: known.message(key),
    story: stories[index] as MessageStory,
  }));
  await known.load(told.flatMap(({ message, story }) => legsToLoad(message, story)));

  const touched: Touched = new Map();
  for (const leg of known.legs.values()) touched.set(leg, meetingPointsOf(leg));
  for (const { message, story } of told) {
    const hasStored = message.facts !== undefined;
    const merged = message.facts ? mergeMessageFacts(message.facts, story.facts) : story.facts;
    known.learn(message, merged);
    for (const [id, { facts, events }] of story.recipients) {
      const uuid = uuidOf(id);
      const isStored = hasStored && known.leg({ workspace_id: message.workspace_id, id: uuid });
      const traced = isStored ? undefined : message.trace?.get(uuid);
      const leg = known.add({
        workspaceId: story.workspaceId,
        emailId: story.emailId,
        id,
        message: merged,
        facts,
        events: distinctEvents(traced?.concat(events) ?? events),
        follows: undefined,
        uuid,
        own: message,
        shownIn: undefined,
        restored: traced && new Set(traced.map((event) => event.id)),
      });
      if (!isStored) touched.set(leg, NO_POINTS);
    }
  }
  for (const leg of touched.keys()) leg.message = leg.own.facts ?? leg.message;
  return touched;
}

function legsToLoad(message: KnownMessage, story: MessageStory): RecipientKey[] {
  const { workspace_id, email_id, facts } = message;
  if (!facts) return [];
  // A new fact bears on every recipient: on where it is counted, and on which legs it meets.
  const isAboutAll = story.recipients.size === 0 || addsTo(facts, story.facts);
  const ids = isAboutAll ? [null] : Array.from(story.recipients.keys(), uuidOf);
  return ids.map((id) => ({ workspace_id, email_id, id }));
}

/** An earlier `accepted_at` does not count, since a provider's every event may bring one. */
function addsTo(known: MessageFacts, told: MessageFacts): boolean {
  const merged = { ...mergeMessageFacts(known, told), accepted_at: known.accepted_at };
  return JSON.stringify(merged) !== JSON.stringify(mergeMessageFacts(known, known));
}
