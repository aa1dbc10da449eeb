import type { EmailEventType } from '@mailtrail/events';
import type { TimelineEvent } from '../timeline';
import { idsInReply, idsOfMessage } from './carrier-ids';
import { heldSince, nextHopIn } from './journey-state';
import { isDelivery, isHandOff, ends, laterLegs, receivedAt, type Journey, type Leg } from './leg';
import { providerAt } from './smtp-hosts';

export const LEG_OUTCOMES = [
  'queued',
  'held',
  'deferred',
  'handed_on',
  'delivered',
  'bounced',
  'rejected',
] as const;

/** What one carrier did with one recipient's mail. */
export interface PathLeg {
  carrier: string | null;
  host: string | null;
  id: string | null;
  recipient: string;
  received_at: string;
  outcome: (typeof LEG_OUTCOMES)[number];
  next_hop: string | null;
  next_carrier: string | null;
  occurred_at: string | null;
  reply: string | null;
}

const ENDINGS: Partial<Record<EmailEventType, PathLeg['outcome']>> = {
  'email.delivered': 'delivered',
  'email.bounced': 'bounced',
  'email.rejected': 'rejected',
};

export function pathOf(journey: Journey): PathLeg[] {
  const last = new Set(ends(journey));
  return [journey[0], ...laterLegs(journey)].map((leg) => {
    const { outcome, event, at = event?.occurred_at } = outcomeOf(leg, last.has(leg));
    const { detail = {} } = event ?? {};
    const nextHop = nextHopIn(detail);
    const before = journey.find(({ id }) => id === leg.follows);
    return {
      carrier: leg.message.carrier ?? null,
      host: leg.message.host ?? null,
      id: idThere(leg, before) ?? null,
      recipient: leg.facts.address,
      received_at: receivedAt(leg),
      outcome,
      next_hop: nextHop ?? null,
      next_carrier: providerAt(nextHop ?? ''),
      occurred_at: at ?? null,
      reply: detail.response ?? detail.bounce_description ?? null,
    };
  });
}

function outcomeOf(
  leg: Leg,
  isLast: boolean,
): { outcome: PathLeg['outcome']; event?: TimelineEvent; at?: string } {
  const { events } = leg;
  const delivery = events.find(isDelivery);
  if (!isLast && delivery) return { outcome: 'handed_on', event: delivery };
  // A report tells what became of the mail, which need not be what this carrier did with it.
  const endings = events.filter(({ type }) => type in ENDINGS);
  const ending = endings.find(({ detail }) => !detail.from_report) ?? endings[0];
  if (ending) {
    const outcome = isHandOff(ending) ? 'handed_on' : (ENDINGS[ending.type] ?? 'queued');
    return { outcome, event: ending };
  }
  if (!isLast) return { outcome: 'handed_on' };
  const at = heldSince(leg);
  if (at) return { outcome: 'held', at };
  const deferral = events.findLast(({ type }) => type === 'email.deferred');
  return { outcome: deferral ? 'deferred' : 'queued', event: deferral };
}

/** Of the ids that a filter leaves a message with, the one that its sender was given. */
function idThere({ message, emailId }: Leg, before: Leg | undefined): string | undefined {
  if (message.carrier === 'mailtrail') return emailId;
  const ids = idsOfMessage(message);
  const named = idsInReply(before?.events.find(isDelivery)?.detail.response ?? '');
  return ids.find((id) => named.includes(id)) ?? ids[0];
}
