import type { SuppressionReason } from '@mailtrail/events';
import { TERMS, type Suppression } from './suppression';
import { isDomain, targetFault } from './target';

/** What someone asks to have on the list. */
export interface Entry {
  email: string;
  reason: SuppressionReason;
  applies_to?: Suppression['applies_to'];
  expires_at?: string | null;
  /** It then holds only for that subaccount's mail. */
  subaccount_id?: string;
}

export interface EntryFault {
  param: keyof Entry;
  message: string;
}

/** Why an entry cannot go on the list; nothing if it can. */
export function entryFault(entry: Entry, now: number): EntryFault | undefined {
  const { email, reason, applies_to, expires_at } = entry;
  const message = targetFault(email);
  if (message) return { param: 'email', message };
  if (expires_at && Date.parse(expires_at) <= now) {
    return { param: 'expires_at', message: 'that time has passed' };
  }
  if (reason === 'manual') return undefined;

  if (reason === 'hard_bounce' && entry.subaccount_id) {
    const message = 'a hard bounce holds for the whole workspace; within a subaccount, use manual';
    return { param: 'reason', message };
  }
  if (isDomain(email)) {
    return { param: 'email', message: 'only a manual suppression can cover a domain' };
  }
  if (expires_at) return { param: 'expires_at', message: 'only a manual suppression can expire' };
  const usual = TERMS[reason].applies_to;
  return applies_to && applies_to !== usual
    ? { param: 'applies_to', message: `always ${usual} for the reason ${reason}` }
    : undefined;
}
