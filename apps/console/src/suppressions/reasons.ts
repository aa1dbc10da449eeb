import type { Suppression } from '../api/types';
import type { Look } from '../ui/badge';

interface Reason {
  look: Look;
  /** Of a record that an event made. */
  why: string;
  /** To be read before it is removed. */
  caution?: string;
}

export const REASONS: Record<Suppression['reason'], Reason> = {
  hard_bounce: {
    look: ['Hard bounce', 'bad'],
    why: 'A message had a hard bounce',
    caution: 'After another hard bounce, the address is listed again.',
  },
  complaint: {
    look: ['Complaint', 'alarm'],
    why: 'They reported a message as spam',
    caution:
      'This person reported your mail as spam. Remove the record only if they have asked for your mail since.',
  },
  unsubscribe: {
    look: ['Unsubscribe', 'wait'],
    why: 'They unsubscribed from a message',
    caution:
      'This person asked for no more marketing mail. Remove the record only if they have subscribed again.',
  },
  manual: {
    look: ['Manual', 'plain'],
    why: 'A message led to it',
  },
};

export const REASON_LABELS = Object.fromEntries(
  Object.entries(REASONS).map(([reason, { look }]) => [reason, look[0]]),
);

export const BLOCKS: Record<Suppression['applies_to'], string> = {
  all: 'All mail',
  non_transactional: 'Marketing mail',
};
