import type { Proof } from './evidence';
import type { News } from './news';

/** What history says of an address's deliveries. */
export interface ProofAnswer {
  last?: Proof;
  /** Those of the remembered proofs whose mail has bounced since. */
  bounced: string[];
}

/** History is ahead of all news, so it gives a corrected delivery again if that still is a proof. */
export function mergeProofs(
  stored: Proof[],
  news: News[],
  { last, bounced }: ProofAnswer,
): Proof[] {
  const outdated = new Set([
    ...bounced,
    ...news.map((each) => each.revisedDelivery),
    last?.eventId,
  ]);
  return stored
    .filter(({ eventId }) => !outdated.has(eventId))
    .concat(last ?? [])
    .sort((a, b) => (a.deliveredAt + a.eventId < b.deliveredAt + b.eventId ? -1 : 1));
}
