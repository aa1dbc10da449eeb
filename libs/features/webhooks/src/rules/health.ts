import { GONE, holdAfter } from './backoff';
import type { EndpointStatus, StatusReason } from './endpoint';
import type { PostResult } from './post-result';

const FAILURES_TO_DEGRADE = 5;
/** Two failures further apart than this say nothing of the time between them. */
const LONGEST_GAP = 48 * 3_600_000;

/** Times are in milliseconds. */
export interface EndpointHealth {
  status: EndpointStatus;
  reason: StatusReason | null;
  /** The failures since the last success. */
  streak?: { failures: number; first: number; last: number };
  heldUntil?: number;
}

export interface HealthPolicy {
  webhookDegradeAfter: number;
  webhookPauseAfter: number;
  webhookProbeInterval: number;
}

/** What one attempt makes of an endpoint's health. */
export function healthAfter(
  health: EndpointHealth,
  result: PostResult,
  now: number,
  policy: HealthPolicy,
): EndpointHealth {
  if (health.status === 'paused') return health;
  if (result.status === 'delivered') {
    return health.status === 'degraded'
      ? { status: 'active', reason: 'recovered' }
      : { ...health, streak: undefined };
  }

  const earlier =
    health.streak && now - health.streak.last <= LONGEST_GAP ? health.streak : undefined;
  const streak = {
    failures: (earlier?.failures ?? 0) + 1,
    first: earlier?.first ?? now,
    last: now,
  };
  const hasFailedFor = (span: number): boolean =>
    streak.failures >= FAILURES_TO_DEGRADE && now - streak.first >= span;
  const heldFor = (span: number): number =>
    Math.max(health.heldUntil ?? 0, now + Math.max(span, holdAfter(result)));

  if (result.response_status_code === GONE) return { status: 'paused', reason: 'gone', streak };
  if (hasFailedFor(policy.webhookPauseAfter)) {
    return { status: 'paused', reason: 'failed_too_long', streak };
  }
  if (health.status === 'active' && hasFailedFor(policy.webhookDegradeAfter)) {
    const heldUntil = heldFor(policy.webhookProbeInterval);
    return { status: 'degraded', reason: 'failing', streak, heldUntil };
  }
  return { ...health, streak, heldUntil: heldFor(0) };
}
