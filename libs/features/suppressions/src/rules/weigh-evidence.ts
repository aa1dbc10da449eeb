import { MAX_SOFT_BOUNCE_LIMIT } from '@mailtrail/events';
import type { Bounce, Evidence } from './evidence';

const KEPT_BOUNCES = 2 * MAX_SOFT_BOUNCE_LIMIT;

/** The bounces that no later delivery has outdated. */
export function standingBounces({ bounces, proofs }: Evidence): Bounce[] {
  const provenAt = proofs.at(-1)?.deliveredAt ?? '';
  return bounces.filter(({ kind, occurred_at }) => kind !== 'none' && occurred_at >= provenAt);
}

/**
 * The bounce for which an address is to be suppressed, if there is one: its first hard bounce that
 * stands, or else the soft bounce that filled its run.
 */
export function bounceToSuppressFor(
  evidence: Evidence,
  softBounceLimit = Infinity,
): Bounce | undefined {
  const standing = standingBounces(evidence);
  const first = (kind: Bounce['kind']): Bounce | undefined =>
    standing.find((each) => each.kind === kind && !each.is_dismissed);

  const messages = new Set<string | null>();
  // Dismissed bounces still count in a run, so the next one brings the record back.
  const filling = standing.find(
    ({ kind, email_id }) => kind === 'soft' && messages.add(email_id).size >= softBounceLimit,
  );
  return first('hard') ?? first('run') ?? (first('soft') && filling);
}

/** Keeps the latest bounces, the verdict's, the first proof after each, and the last proof. */
export function trimEvidence({ bounces, proofs }: Evidence, verdict?: Bounce): Evidence {
  const kept = bounces.filter(
    (each, index) => each === verdict || index >= bounces.length - KEPT_BOUNCES,
  );
  // The first is the least likely to bounce yet.
  const needed = new Set(
    kept.map(({ occurred_at }) => proofs.find(({ deliveredAt }) => deliveredAt > occurred_at)),
  ).add(proofs.at(-1));
  return { bounces: kept, proofs: proofs.filter((proof) => needed.has(proof)) };
}
