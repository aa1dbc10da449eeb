import type { EventDetail } from './records';
import type { BounceType } from './vocabulary';

/** Rolls a bounce class up into its type. Only `hard` suppresses an address. */
export function bounceTypeOf(bounceClass: number): BounceType {
  if (bounceClass === 10 || bounceClass === 30) return 'hard';
  if (bounceClass >= 20 && bounceClass <= 24) return 'soft';
  if (bounceClass === 40 || bounceClass === 70 || bounceClass === 100) return 'soft';
  if (bounceClass === 25) return 'admin';
  if (bounceClass >= 50 && bounceClass <= 54) return 'block';
  return 'undetermined';
}

/** A dead address behind a forward or a list says nothing of the address that was written to. */
export function behindForward(detail: EventDetail): EventDetail {
  if (detail.bounce_type !== 'hard') return detail;
  return { ...detail, bounce_type: 'soft', bounce_class: 20, bounce_rule: 'forwarded' };
}
