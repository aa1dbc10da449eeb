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
import { recipientFactsOf, timelineEventOf } from '../row-mapping';
import type { LegEvent, LegRow } from '../rows';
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

  if (legs.length > 0) return legs.map((each) => leg(each, each.story, each.story.events));
  const ids = { leg_email_id: row.email_id, id: row.id };
  return [leg(ids, { message, facts: recipientFactsOf(row) }, events)];
}

export function legRowsOf(journey: KnownJourney): LegRow[] {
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
      events: events.map(({ id, type, occurred_at, detail }) => ({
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
