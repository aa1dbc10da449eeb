import { isoTime, type Occurrence } from '@mailtrail/events';

/**
 * When a message was last put on hold, and last released. Both only move forward, so reading a line
 * again changes nothing.
 */
export interface HoldTimes {
  heldAt?: number;
  releasedAt?: number;
}

export function isHeld({ heldAt, releasedAt = -1 }: HoldTimes): boolean {
  return heldAt !== undefined && heldAt > releasedAt;
}

/** Answers whether that is news. */
export function noteHold(times: HoldTimes, at: number): boolean {
  if (at <= (times.heldAt ?? -1)) return false;
  // Most logs count whole seconds, and a message that is released can be held again in the same one.
  times.heldAt = at === times.releasedAt ? at + 1 : at;
  return true;
}

/** Answers whether that is news. */
export function noteRelease(times: HoldTimes, at: number): boolean {
  if (at <= (times.releasedAt ?? -1)) return false;
  times.releasedAt = at;
  return true;
}

/** The fields with which an `email.accepted` tells where the hold stands. */
export function holdFields(times: HoldTimes): Pick<Occurrence, 'held_at' | 'released_at'> {
  return isHeld(times)
    ? { held_at: isoTime(times.heldAt ?? 0) }
    : { released_at: isoTime(times.releasedAt ?? 0) };
}
