import type { EventDetail, RecipientStatus } from '@mailtrail/events';
import { mergeRecipientFacts, type RecipientFacts } from '../merge-facts';
import { recipientState, type RecipientState } from '../recipient-state';
import type { TimelineEvent } from '../timeline';
import { isHandOff, lastLegs, type Journey, type Leg } from './leg';

export interface JourneyState extends RecipientState {
  /** The relay that has the mail, while its own leg is unknown. */
  handed_to: string | null;
  held_at: string | null;
}

const UNDER_WAY: RecipientStatus[] = ['accepted', 'processed', 'deferred'];
const NOTHING_PENDING = { handed_to: null, held_at: null };

/** Everything that is shown of a recipient, from its legs and their timeline. */
export function journeyState(journey: Journey, events: readonly TimelineEvent[]): JourneyState {
  const state: JourneyState = Object.assign(recipientState(events), NOTHING_PENDING);
  if (!UNDER_WAY.includes(state.status)) return state;

  const last = lastLegs(journey);
  const handOff = last.flatMap((leg) => leg.events).find(isHandOff);
  const holders = last.filter((leg) => !leg.events.some(isHandOff));
  // The deferrals of a carrier that has since passed the mail on are over.
  const isOver = state.status === 'deferred' && !holders.some(wasDeferred);
  return {
    ...state,
    ...(isOver && { status: 'processed', bounce_code: null, bounce_description: null }),
    handed_to: handOff ? (nextHopIn(handOff.detail) ?? 'a relay') : null,
    held_at: holders.map(heldSince).find((time) => time !== undefined) ?? null,
  };
}

/** The first leg's, but only some carriers can tell a `cc` from a `to`. */
export function journeyFacts([first, ...later]: Journey): RecipientFacts {
  return later.reduce(
    (facts, leg) => ({ ...facts, role: mergeRecipientFacts(facts, leg.facts).role }),
    first.facts,
  );
}

/** An attempt after the hold shows a release that the log has not. */
export function heldSince({
  facts: { held_at, released_at = '' },
  events,
}: Leg): string | undefined {
  if (held_at === undefined || held_at <= released_at) return undefined;
  const wasTried = events.some((e) => e.type === 'email.deferred' && e.occurred_at > held_at);
  return wasTried ? undefined : held_at;
}

export function nextHopIn({ remote_host, remote_ip }: EventDetail): string | undefined {
  return remote_host || remote_ip || undefined;
}

function wasDeferred({ events }: Leg): boolean {
  return events.some(({ type }) => type === 'email.deferred');
}
