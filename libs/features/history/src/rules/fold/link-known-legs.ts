import { uuidOf } from '@mailtrail/events';
import {
  linkLegs,
  meetingPointsOf,
  namedLegsOf,
  type Leg,
  type MeetingPoint,
} from '@mailtrail/lifecycle';
import type { Touched } from './add-stories';
import type { KnownHistory } from './known-history';
import type { KnownLeg, RecipientKey } from './known-message';
import type { Meeting, StoredHistory } from './stored-history';

/**
 * A changed leg bears on the links of those that it meets, a link rests on the rivals of both its
 * ends, and a rival that falls away frees a link whose other end may have rivals of its own.
 */
const ROUNDS = 3;

export interface Points {
  fresh: Meeting[];
  /** Those that were stored before. */
  standing: Meeting[];
}

/** Loads the legs that the touched ones meet, and links them anew. Gives the points of the touched ones. */
export async function linkKnownLegs(
  known: KnownHistory,
  touched: Touched,
  store: StoredHistory,
): Promise<Points> {
  const surveyed = new Map<Leg, MeetingPoint[]>();
  const [fresh, standing]: [Meeting[], Meeting[]] = [[], []];
  let legs = [...touched.keys()];

  for (let round = 0; round < ROUNDS && legs.length > 0; round++) {
    const meetings: Meeting[] = [];
    for (const leg of legs) {
      const points = meetingPointsOf(leg);
      const before = touched.get(leg) ?? points;
      const key = { workspace_id: leg.own.workspace_id, email_id: leg.own.email_id, id: leg.uuid };
      surveyed.set(leg, points);
      for (const point of before) meetings.push({ leg: key, point });
      for (const point of points === before ? [] : points) {
        const meeting = { leg: key, point };
        const isOld = before.some((old) => isSamePoint(old, point));
        if (!isOld) meetings.push(meeting);
        (isOld ? standing : fresh).push(meeting);
      }
    }
    const partners = (await store.findPartners(meetings)).concat(legs.flatMap(namedBy));
    await known.load(partners);
    legs = [...new Set(partners.flatMap((key) => known.leg(key) ?? []))].filter(
      (leg) => !surveyed.has(leg),
    );
  }

  const all = [...known.legs.values()];
  const links = linkLegs(all, {
    isSurveyed: (leg) => surveyed.has(leg),
    pointsOf: (leg) => surveyed.get(leg) ?? meetingPointsOf(leg),
  });
  for (const leg of all) leg.follows = links.get(leg);
  return { fresh, standing };
}

function namedBy(leg: KnownLeg): RecipientKey[] {
  return namedLegsOf(leg).map(({ emailId, id }) => ({
    workspace_id: leg.own.workspace_id,
    email_id: uuidOf(emailId),
    id: uuidOf(id),
  }));
}

function isSamePoint(a: MeetingPoint, b: MeetingPoint): boolean {
  return a.isHandOff === b.isHandOff && a.minute === b.minute && a.name === b.name;
}
