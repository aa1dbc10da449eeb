import { addressKey, behindForward, type EmailEventType } from '@mailtrail/events';
import { timeline, type TimelineEvent } from '../timeline';
import { isDelivery, isHandOff, lastLegs, receivedAt, type Journey, type Leg } from './leg';

/** The events that a recipient has one of, however many legs tell of them. */
const ONCE: EmailEventType[] = [
  'email.accepted',
  'email.processed',
  'email.delivered',
  'email.bounced',
  'email.rejected',
  'email.complained',
];

interface Told {
  event: TimelineEvent;
  leg: Leg;
}

/**
 * One recipient's timeline, from all of its legs. It begins as the first leg does, has the deferrals
 * of all, and ends as the last one that is known. Each event keeps the id that its own leg gave it.
 */
export function journeyTimeline(journey: Journey): TimelineEvent[] {
  const [first] = journey;
  if (journey.length === 1) return timeline(first.events.filter((event) => !isHandOff(event)));

  const told = retold(journey);
  const ofType = (type: EmailEventType): Told[] => told.filter(({ event }) => event.type === type);
  const chosen = [
    ofType('email.accepted')[0],
    ofType('email.processed')[0],
    earliest(ofType('email.complained')),
    ...outcomeOf(ofType, new Set(lastLegs(journey))),
    ...told.filter(({ event }) => !ONCE.includes(event.type)),
  ];
  return timeline(chosen.flatMap((each) => each?.event ?? []));
}

function outcomeOf(ofType: (type: EmailEventType) => Told[], last: Set<Leg>): (Told | undefined)[] {
  const atLast = (type: EmailEventType): Told[] => ofType(type).filter(({ leg }) => last.has(leg));
  const delivery = earliest(atLast('email.delivered').filter(({ event }) => !isHandOff(event)));
  const refusal = earliest(
    atLast('email.bounced').filter(({ event }) => !event.detail.from_report),
  );
  const notice = earliest(ofType('email.bounced').filter(isNotice));
  const bounce = refusal ?? notice;
  if (!delivery) {
    const rejection = earliest(atLast('email.rejected'));
    // A relay that turns a mail away logs a rejection, and whoever it said that to logs a bounce.
    const turnedAway = rejection && ofType('email.bounced').find((each) => !isNotice(each));
    return [refusal ?? turnedAway ?? rejection ?? notice];
  }
  if (!bounce || bounce.leg === delivery.leg) return [delivery, bounce];
  return [delivery, { ...bounce, event: { ...bounce.event, type: 'email.out_of_band_bounce' } }];
}

/** Word of a failure further on. A later leg that took the mail refutes any other bounce before it. */
function isNotice({ event, leg }: Told): boolean {
  return event.detail.from_report === true || leg.events.some(isDelivery);
}

/** The legs' events in their order, as they bear on the first leg's recipient. */
function retold(journey: Journey): Told[] {
  const address = addressKey(journey[0].facts.address);
  const leftAt = new Map<string | undefined, string>();
  return journey.flatMap((leg) => {
    // Clocks differ, and a log's whole seconds can fall before the hand-off that led to it.
    const start = leftAt.get(leg.follows) ?? '';
    const notEarly = (time: string): string => (time < start ? start : time);
    leftAt.set(leg.id, notEarly(leg.events.find(isDelivery)?.occurred_at ?? receivedAt(leg)));

    const isForwarded = addressKey(leg.facts.address) !== address;
    return leg.events.map(({ id, type, occurred_at, detail }) => ({
      leg,
      event: {
        id,
        type,
        occurred_at: notEarly(occurred_at),
        detail: isForwarded ? behindForward(detail) : detail,
      },
    }));
  });
}

function earliest(told: Told[]): Told | undefined {
  return told.toSorted(
    (a, b) => Date.parse(a.event.occurred_at) - Date.parse(b.event.occurred_at),
  )[0];
}
