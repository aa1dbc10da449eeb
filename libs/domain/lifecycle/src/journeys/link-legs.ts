import { addressKey, customerOf, FORMAT_FACTS } from '@mailtrail/events';
import { recipientIdOf } from '../events-of';
import { idsOfMessage } from './carrier-ids';
import { isReport, type Leg } from './leg';
import { isByHeader, isOfSend, meetingPointsOf, type MeetingPoint } from './meeting-points';

/** Where more legs than this meet one point, none joins there, and the rest need not be looked at. */
export const MAX_CANDIDATES = 50;

/** Under another Message-ID, such a carrier's leg meets a hand-off only by the id in its answer. */
const RENAMING = Object.entries(FORMAT_FACTS).flatMap(([name, facts]) =>
  facts.replacesMessageId ? name : [],
);

export interface Survey {
  /** Whether all legs that meet this one are among those given, up to one more than the limit. */
  isSurveyed?: (leg: Leg) => boolean;
  pointsOf?: (leg: Leg) => MeetingPoint[];
}

interface Side {
  point: MeetingPoint;
  leg: Leg;
}

/** The legs that fit each leg. One that is crowded fits too many to list. */
type Fits = Map<Leg, Set<Leg> | 'crowded'>;

/**
 * Says which leg each leg follows. An arrival follows a hand-off if each is the only one that fits the
 * other, so the result depends on the set of legs alone, and further evidence can undo a link. Where
 * some of the evidence is not at hand, a link that was made before stands unless the rest refutes it.
 */
export function linkLegs(legs: readonly Leg[], survey: Survey = {}): Map<Leg, string> {
  const { isSurveyed = () => true, pointsOf = meetingPointsOf } = survey;
  const { earlier, later } = findFits(legs, pointsOf);
  const links = new Map<Leg, string>();
  let byId: Map<string, Leg> | undefined;
  const find = ({ workspaceId }: Leg, id: string): Leg | undefined =>
    (byId ??= new Map(legs.map((leg) => [leg.workspaceId + leg.id, leg]))).get(workspaceId + id);

  const handedBy = (leg: Leg): string | undefined => {
    const fits = earlier.get(leg);
    if (fits === 'crowded' || fits?.size !== 1) return undefined;
    const [from] = [...fits] as [Leg];
    const rivals = later.get(from) ?? [];
    // The members of an alias are several recipients of one message.
    if (rivals === 'crowded' || [...rivals].some((r) => r.emailId !== leg.emailId))
      return undefined;
    return leg.follows === from.id || (isSurveyed(leg) && isSurveyed(from)) ? from.id : undefined;
  };
  const named = (leg: Leg): string | undefined =>
    namedLegsOf(leg).find(({ id }) => find(leg, id))?.id;

  for (const leg of legs) {
    const isOutOfSight = leg.follows !== undefined && !isSurveyed(leg) && !find(leg, leg.follows);
    const follows = isOutOfSight ? leg.follows : (handedBy(leg) ?? named(leg));
    if (follows !== undefined) links.set(leg, follows);
  }
  return links;
}

/** The legs that a signed mark or a report's link names outright, the likelier first. */
export function namedLegsOf(leg: Leg): Pick<Leg, 'emailId' | 'id'>[] {
  const { message, facts } = leg;
  const emailId = isReport(leg) ? facts.reports_on : message.send_id;
  if (emailId === undefined || emailId === leg.emailId) return [];
  // A send knows its recipient by the address from before the relay expanded any alias.
  const addresses = isReport(leg) ? [facts.address] : [facts.original_address ?? [], facts.address];
  return addresses.flat().map((address) => ({ emailId, id: recipientIdOf(emailId, address) }));
}

function findFits(
  legs: readonly Leg[],
  pointsOf: (leg: Leg) => MeetingPoint[],
): Record<'earlier' | 'later', Fits> {
  const places = new Map<string, Record<'handOffs' | 'arrivals', Side[]>>();
  for (const leg of legs) {
    for (const point of pointsOf(leg)) {
      if (!point.isHandOff || isOfSend(point)) continue;
      const place = places.get(point.name) ?? { handOffs: [], arrivals: [] };
      place.handOffs.push({ point, leg });
      places.set(point.name, place);
    }
  }
  for (const leg of legs) {
    for (const point of pointsOf(leg)) {
      if (!point.isHandOff) places.get(point.name)?.arrivals.push({ point, leg });
    }
  }

  const fits = { earlier: new Map() as Fits, later: new Map() as Fits };
  for (const { handOffs, arrivals } of places.values()) {
    if (arrivals.length === 0) continue;
    noteFits(fits.earlier, arrivals, handOffs);
    noteFits(fits.later, handOffs, arrivals);
  }
  return fits;
}

function noteFits(fits: Fits, sides: Side[], others: Side[]): void {
  const sorted = others.toSorted((a, b) => a.point.minute - b.point.minute);
  for (const { point, leg } of sides) {
    const [start, end] = [firstFrom(sorted, point.from), firstFrom(sorted, point.to + 1)];
    const known = fits.get(leg) ?? new Set();
    if (known === 'crowded' || end - start > MAX_CANDIDATES) {
      fits.set(leg, 'crowded');
      continue;
    }
    for (const { leg: other } of sorted.slice(start, end)) {
      if (agree(leg, other) && !(isByHeader(point) && areOfTwoCustomers(leg, other)))
        known.add(other);
    }
    fits.set(leg, known);
  }
}

/** The place of the first side whose point has this minute or a later one. */
function firstFrom(sorted: Side[], minute: number): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((sorted[middle] as Side).point.minute < minute) low = middle + 1;
    else high = middle;
  }
  return low;
}

/**
 * Two servers can label one mail differently, as a rule on the login does. Keeping its legs apart would
 * make the hand-off a delivery, so the senders must differ too.
 */
function areOfTwoCustomers({ message: a }: Leg, { message: b }: Leg): boolean {
  const differ = (x?: string, y?: string): boolean => Boolean(x && y && x !== y);
  return (
    differ(customerOf(a), customerOf(b)) &&
    differ(addressKey(a.from ?? ''), addressKey(b.from ?? ''))
  );
}

/** Whether nothing that is known of two legs speaks against their being one mail. */
function agree(a: Leg, b: Leg): boolean {
  const [first, second] = [a.message.message_id_header, b.message.message_id_header];
  if (a.emailId === b.emailId) return false;
  if (!first || !second || first === second) return true;
  if ([a, b].some(({ message }) => RENAMING.includes(message.carrier ?? ''))) return true;
  // SES puts a Message-ID of its own in place of the sender's, and makes it of its id.
  const ses = [a, b].find(({ message }) => message.carrier === 'ses');
  const [id] = ses ? idsOfMessage(ses.message) : [];
  return id !== undefined && [first, second].some((header) => header.startsWith(`${id}@`));
}
