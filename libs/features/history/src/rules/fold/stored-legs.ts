// A recipient's legs, to and from its rows.
import { idOf, uuidOf, type MessageFacts } from '@mailtrail/events';
import {
  distinctEvents,
  idsOfMessage,
  isOwnBounce,
  isPlain,
  isReport,
  type Leg,
  type TimelineEvent,
} from '@mailtrail/lifecycle';
import { recurs } from '../recurring';
import { recipientFactsOf, timelineEventOf } from '../row-mapping';
import type { EventRow, LegEvent, LegRow } from '../rows';
import type { KnownJourney, KnownLeg, StoredRecipient } from './known-message';

export type StoredLeg = Omit<KnownLeg, 'own'> & { leg_email_id: string };

/** `message` is for a recipient that has no rows of legs, and so is its own only leg. */
export function legsIn(recipient: StoredRecipient, message: MessageFacts): StoredLeg[] {
  const { row, events, legs } = recipient;
  const workspaceId = idOf('ws', row.workspace_id);
  const leg = (
    ids: Pick<LegRow, 'leg_email_id' | 'id'>,
    story: Pick<Leg, 'message' | 'facts' | 'follows'>,
    rows: LegEvent[],
  ): StoredLeg => {
    const id = idOf('er', ids.id);
    const restored = rows
      .filter(({ is_restored }) => is_restored)
      .map((each) => idOf('ev', each.id));
    return {
      workspaceId,
      emailId: idOf('em', ids.leg_email_id),
      id,
      message: story.message,
      facts: story.facts,
      events: distinctEvents(rows.map((each) => asTold(each, id))),
      follows: story.follows,
      uuid: ids.id,
      leg_email_id: ids.leg_email_id,
      shownIn: recipient,
      restored: restored.length > 0 ? new Set(restored) : undefined,
    };
  };

  if (legs.length > 0) {
    const leftOut = leftOutOfStories(recipient);
    return legs.map((each) =>
      leg(
        each,
        each.story,
        each.story.events.concat(leftOut.filter(({ told_by }) => told_by === each.id)),
      ),
    );
  }
  const ids = { leg_email_id: row.email_id, id: row.id };
  return [leg(ids, { message, facts: recipientFactsOf(row) }, events)];
}

/**
 * For a long timeline: the UUID of the leg behind each recurring event that is shown just as it was
 * told, by the event's id. The leg's story need not hold these, and so does not grow with them.
 */
export function tellersOf(journey: KnownJourney, shown: TimelineEvent[]): Map<string, string> {
  const byId = new Map(shown.filter(recurs).map((event) => [event.id, event]));
  const tellers = new Map<string, string>();
  for (const { uuid, events } of journey) {
    for (const { id, occurred_at, detail } of events) {
      const event = byId.get(id);
      if (event?.occurred_at === occurred_at && event.detail === detail) tellers.set(id, uuid);
    }
  }
  return tellers;
}

function leftOutOfStories({ events, legs }: StoredRecipient): EventRow[] {
  const rows = events.filter((event) => event.told_by && recurs(event));
  if (rows.length === 0) return rows;
  const held = new Set(legs.flatMap(({ story }) => story.events.map(({ id }) => id)));
  return rows.filter(({ id }) => !held.has(id));
}

export function legRowsOf(journey: KnownJourney, tellers?: Map<string, string>): LegRow[] {
  if (isPlain(journey)) return [];
  const [first] = journey;
  return journey.map((leg) => {
    const { uuid, own, message, facts, follows, events, restored } = leg;
    const { source_message_id, transmission_id } = message.labels ?? {};
    const names = isReport(leg)
      ? []
      : [...idsOfMessage(message), source_message_id, transmission_id];
    const story: LegRow['story'] = {
      message,
      facts,
      follows,
      events: events
        .filter(({ id }) => !tellers?.has(id))
        .map(({ id, type, occurred_at, detail }) => ({
          id: uuidOf(id),
          type,
          occurred_at,
          detail,
          is_restored: restored?.has(id) ?? false,
        })),
    };
    return {
      workspace_id: own.workspace_id,
      email_id: first.own.email_id,
      recipient_id: first.uuid,
      leg_email_id: own.email_id,
      id: uuid,
      accepted_at: message.accepted_at,
      names: [...new Set(names.filter((name) => name !== undefined))],
      // With nothing left undefined, it compares equal to what is read back.
      story: JSON.parse(JSON.stringify(story)) as LegRow['story'],
    };
  });
}

/** A bounce is out of band for a delivery before it, which a later leg may yet make a hand-off. */
function asTold(row: LegEvent, recipientId: string): TimelineEvent {
  const event = timelineEventOf(row);
  // A trace has kept too little to work the type out again.
  const canRevert = event.type === 'email.out_of_band_bounce' && !row.is_restored;
  return canRevert && isOwnBounce(event, recipientId) ? { ...event, type: 'email.bounced' } : event;
}
