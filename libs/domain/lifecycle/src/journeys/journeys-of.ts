import { receivedAt, type Journey, type Leg } from './leg';

/** Twice the hops after which a server ends a loop. A leg past these starts a journey of its own. */
export const MAX_LEGS = 100;

/** Sorts legs into journeys, by the leg that each follows. A circle is cut before its earliest leg. */
export function journeysOf(legs: readonly Leg[]): Journey[] {
  if (legs.every(({ follows }) => follows === undefined)) return legs.map((leg) => [leg]);

  const byId = new Map(legs.map((leg) => [leg.workspaceId + leg.id, leg]));
  const before = ({ workspaceId, follows }: Leg): Leg | undefined =>
    follows === undefined ? undefined : byId.get(workspaceId + follows);
  const next = new Map<Leg, Leg[]>();
  for (const leg of legs.filter(before).sort(byArrival)) {
    const from = before(leg) as Leg;
    const list = next.get(from) ?? [];
    list.push(leg);
    next.set(from, list);
  }

  const journeys: Journey[] = [];
  const placed = new Set<Leg>();
  // Both lists grow while they are walked.
  const walkFrom = (start: Leg): void => {
    const firsts = [start];
    placed.add(start);
    for (const first of firsts) {
      const journey: Journey = [first];
      for (const leg of journey) {
        for (const each of next.get(leg) ?? []) {
          if (placed.has(each)) continue;
          placed.add(each);
          (journey.length < MAX_LEGS ? journey : firsts).push(each);
        }
      }
      journeys.push(journey);
    }
  };
  for (const leg of legs) if (!before(leg)) walkFrom(leg);
  for (const leg of legs) if (!placed.has(leg)) walkFrom(startOfCircle(leg, before));
  return journeys;
}

/** Of the circle that a leg is in, or that leads to it. */
function startOfCircle(leg: Leg, before: (leg: Leg) => Leg | undefined): Leg {
  const walked = new Set<Leg>();
  let at = leg;
  for (; !walked.has(at); at = before(at) as Leg) walked.add(at);
  const all = [...walked];
  return all.slice(all.indexOf(at)).sort(byArrival)[0] as Leg;
}

function byArrival(a: Leg, b: Leg): number {
  return receivedAt(a) + a.id < receivedAt(b) + b.id ? -1 : 1;
}
