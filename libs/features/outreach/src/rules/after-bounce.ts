import type { BounceKind } from '@mailtrail/events';

export interface Standing {
  doNotContact: boolean;
  softBounceCount: number;
}

export function bounceKindOf(status = ''): BounceKind {
  if (status.startsWith('5.')) return 'hard';
  return status.startsWith('4.') ? 'soft' : 'unknown';
}

/** A bounce with no status counts as hard. */
export function afterBounce(before: Standing, kind: BounceKind, threshold: number): Standing {
  if (kind !== 'soft') return { ...before, doNotContact: true };
  const softBounceCount = before.softBounceCount + 1;
  return { softBounceCount, doNotContact: before.doNotContact || softBounceCount >= threshold };
}
