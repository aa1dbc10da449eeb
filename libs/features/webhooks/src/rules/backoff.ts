import type { PostResult } from './post-result';

const JITTER = 0.1;
const LONGEST_RETRY_AFTER = 24 * 3_600_000;

const OVERLOADED = [429, 502, 504];
export const GONE = 410;
const SHORTEST_HOLD = 1000;
/** One answer may put its own delivery off for a day, but not all the others. */
const LONGEST_HOLD = 5 * 60_000;

type Answer = Pick<PostResult, 'status' | 'response_status_code' | 'retryAfter'>;

/**
 * Milliseconds until a delivery is tried again; nothing if it is done with. `earlier` counts the
 * attempts before this one, and `random` is from 0 to 1.
 */
export function retryWait(
  { status, retryAfter = 0 }: Answer,
  earlier: number,
  schedule: readonly number[],
  random: number,
): number | undefined {
  const scheduled = schedule[earlier];
  if (status === 'delivered' || scheduled === undefined) return undefined;
  return Math.max(scheduled, Math.min(retryAfter, LONGEST_RETRY_AFTER)) * (1 + JITTER * random);
}

/** Milliseconds for which the whole endpoint is left alone after this answer. */
export function holdAfter({ response_status_code: code, retryAfter }: Answer): number {
  const asksForPeace = OVERLOADED.includes(code ?? 0) || (code === 503 && retryAfter !== undefined);
  return asksForPeace ? Math.min(Math.max(retryAfter ?? 0, SHORTEST_HOLD), LONGEST_HOLD) : 0;
}
