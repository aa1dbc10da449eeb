import { addressKey, type MessageFacts } from '@mailtrail/events';
import type { RecipientFacts } from '../merge-facts';
import { isWithdrawn, type TimelineEvent } from '../timeline';

/** What one carrier tells of one recipient's mail, under the ids that its own source implies. */
export interface Leg {
  workspaceId: string;
  emailId: string;
  /** The recipient's. */
  id: string;
  message: MessageFacts;
  facts: RecipientFacts;
  /** As told, each once and in order. So a hand-off is still a delivery here. */
  events: TimelineEvent[];
  /** The id of the leg that handed it the mail. */
  follows?: string;
}

/** One recipient's legs, the first one first, and each of the others after the one that it follows. */
export type Journey = [first: Leg, ...later: Leg[]];

/** When the carrier took the mail. Every recipient has an `accepted`, and no event sorts before it. */
export function receivedAt({ events, message }: Leg): string {
  return events[0]?.occurred_at ?? message.accepted_at;
}

export function isDelivery({ type }: TimelineEvent): boolean {
  return type === 'email.delivered';
}

/** A delivery to a server that is known to be a relay, whose own leg is awaited. */
export function isHandOff({ detail }: TimelineEvent): boolean {
  return detail.is_hand_off === true;
}

/** Whether it holds only a report on another leg, and so stands for no carrier. */
export function isReport({ facts, events }: Leg): boolean {
  const isImplied = ({ type }: TimelineEvent): boolean =>
    type === 'email.accepted' || type === 'email.processed';
  return (
    facts.reports_on !== undefined && events.every((e) => isImplied(e) || e.detail.from_report)
  );
}

/** The carriers after the first. */
export function laterLegs<Each extends Leg>(journey: readonly Each[]): Each[] {
  return journey.filter((leg, index) => index > 0 && !isReport(leg));
}

/**
 * What the carriers after the first tell of the message. The earliest subaccount stands for them all,
 * since a provider further on knows only the account that it got the mail from.
 */
export function laterFacts(journey: readonly Leg[]): MessageFacts[] {
  let earliest: string | undefined;
  return laterLegs(journey).map(({ message }) => {
    const own = message.labels?.subaccount_id;
    earliest ??= own;
    if (own === undefined || own === earliest) return message;
    return { ...message, labels: { ...message.labels, subaccount_id: earliest } };
  });
}

/** The carriers that no other follows. There are several where a relay has expanded an alias. */
export function ends(journey: Journey): Leg[] {
  if (journey.length === 1) return journey;
  const later = laterLegs(journey);
  const followed = new Set(later.map(({ follows }) => follows));
  return [journey[0], ...later].filter(({ id }) => !followed.has(id));
}

/** The legs of copies that a relay made for others, such as an archive, besides the address's own. */
export function sideCopies(journey: Journey): Set<Leg> {
  const addresses = new Map(journey.map(({ id, facts }) => [id, addressKey(facts.address)]));
  const later = laterLegs(journey);
  const isOwn = ({ id, follows = '' }: Leg): boolean =>
    addresses.get(id) === addresses.get(follows);
  const withOwn = new Set(later.filter(isOwn).map(({ follows }) => follows));
  const ids = new Set<string | undefined>();
  for (const leg of later) {
    if (ids.has(leg.follows) || (withOwn.has(leg.follows) && !isOwn(leg))) ids.add(leg.id);
  }
  return new Set(later.filter(({ id }) => ids.has(id)));
}

/** The legs that decide the outcome. */
export function lastLegs(journey: Journey): Leg[] {
  if (journey.length === 1) return journey;
  const aside = sideCopies(journey);
  return ends(journey).filter((leg) => !aside.has(leg));
}

/** Whether a journey's timeline and state hold all that its legs tell, so that those need no keeping. */
export function isPlain([{ events, facts, follows }, ...later]: Journey): boolean {
  const note = follows ?? facts.held_at ?? facts.released_at ?? facts.reports_on;
  return later.length === 0 && note === undefined && !events.some(isHidden);
}

function isHidden(event: TimelineEvent): boolean {
  return isHandOff(event) || isWithdrawn(event);
}
