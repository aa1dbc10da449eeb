import type { Observation } from '@mailtrail/events';
import { copyFor, observeClaim } from './claim';
import { copiesIn, type Directory } from './directory';

export interface LinkedLate {
  observations: Observation[];
  /** The ids of the reports that now wait for nothing more. */
  nowLinked: string[];
}

/** Links the claims that were waiting for a log to name their recipient, where one now has. */
export function linkWaiting(workspaceId: string, directory: Directory): LinkedLate {
  const observations: Observation[] = [];
  const nowLinked = [...directory.awaited].flatMap((key) => {
    const listing = directory.get(key);
    const [claims, copies] = [listing.waiting ?? [], copiesIn(listing)];
    const waiting = claims.filter((claim) => {
      // The first recipient that a log names need not be its only one.
      const copy = (claim.address ?? claim.originalAddress) ? copyFor(claim, copies) : undefined;
      if (copy) observations.push(observeClaim(workspaceId, claim, copy));
      return !copy;
    });
    directory.save(key, { ...listing, waiting: waiting.length > 0 ? waiting : undefined });
    return claims
      .map(({ reportId }) => reportId)
      .filter((id) => !waiting.some(({ reportId }) => reportId === id));
  });
  return { observations, nowLinked };
}
