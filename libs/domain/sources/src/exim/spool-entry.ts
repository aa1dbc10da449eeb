import type { HoldTimes } from '../hold-times';
import type { Arrival, EximAttempt } from './exim-line';

/**
 * What the log has shown of one message. Entries are stored as JSON between batches, so a change to
 * this shape must still read what is stored.
 */
export interface SpoolEntry {
  arrival?: Omit<Arrival, 'kind' | 'recipients'> & { at: number };
  isCompleted?: boolean;
  hold?: HoldTimes;
  /** Keyed by `<` and the address key, so that no address can name a property of `Object`. */
  recipients: Partial<Record<`<${string}`, SpoolRecipient>>;
}

export interface SpoolRecipient {
  address: string;
  isFinished?: boolean;
  lastDeferral?: Pick<EximAttempt, 'route' | 'text'> & { at: number };
}
