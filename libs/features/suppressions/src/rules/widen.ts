/** Which mail a record stops, and until when. */
export interface Reach {
  applies_to: 'all' | 'non_transactional';
  expires_at: string | null;
}

/** All that a person's request can change in a record. */
export interface Terms extends Reach {
  /** Evidence can lift it. */
  is_liftable: boolean;
  is_provisional: boolean;
}

export type Effect = 'created' | 'widened' | 'unchanged';

const endOf = ({ expires_at }: Reach): number => (expires_at ? Date.parse(expires_at) : Infinity);

export const hasExpired = (reach: Reach, now: number): boolean => endOf(reach) <= now;

/**
 * A record's terms once a person has asked for it. It is never weakened, but takes on what is asked
 * if that covers all that it did. No evidence lifts it from then on.
 */
export function widen(old: Terms | null, { applies_to, expires_at }: Reach): Terms {
  const asked = { applies_to, expires_at, is_liftable: false, is_provisional: false };
  if (!old) return asked;
  const covers = [old.applies_to, 'all'].includes(applies_to) && endOf(asked) >= endOf(old);
  return covers ? asked : old;
}

export function effectOf(before: Terms | null, after: Terms): Effect {
  if (!before) return 'created';
  const isSame =
    before.applies_to === after.applies_to &&
    endOf(before) === endOf(after) &&
    before.is_liftable === after.is_liftable;
  return isSame ? 'unchanged' : 'widened';
}

/** Of two requests for one record, the one that stops more mail, or else stops it for longer. */
export function outdoes(one: Reach, other: Reach): boolean {
  return one.applies_to === other.applies_to ? endOf(one) > endOf(other) : one.applies_to === 'all';
}
