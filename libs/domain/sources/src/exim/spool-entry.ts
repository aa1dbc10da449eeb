import { keyOf, valuesOf, type ByRecipient } from '../by-recipient';
import type { HoldTimes } from '../hold-times';
import type { LoggedHeader } from '../labels/logged-mail';
import type { LinesRead } from '../lines-read';
import type { Arrival, Dropped, EximAttempt } from './exim-line';

/**
 * What the log has shown of one message. Entries are stored as JSON between batches, so a change to
 * this shape must still read what is stored.
 */
export interface SpoolEntry {
  arrival?: Pick<Arrival, 'sender' | 'isNotice' | 'messageId' | 'subject' | 'size' | 'origin'> &
    Timed;
  headers?: LoggedHeader[];
  read?: LinesRead;
  isCompleted?: boolean;
  /** Something was put off, so `Completed` will not come with this delivery run. */
  isWaiting?: boolean;
  hold?: HoldTimes;
  drop?: Drop;
  /** A next hop of the operator's own that routing could not find. */
  unresolvedHost?: string;
  recipients: ByRecipient<SpoolRecipient>;
  /** No recipient has copies or a drop, so none needs a look unless the whole message is dropped. */
  isPlain?: boolean;
}

export interface SpoolRecipient {
  address: string;
  /** Its outcome has been told. */
  isFinished?: boolean;
  /** The route on which the address itself was tried. Its other copies are then side copies. */
  ownRoute?: string;
  /** The latest line about each of its other copies. */
  copies?: Copy[];
  lastDeferral?: Pick<EximAttempt, 'route' | 'text'> & Timed;
  drop?: Drop;
}

/** Exim makes a copy for each mailbox, file, pipe or address that a recipient leads to. */
export interface Copy extends EximAttempt, Timed {
  /** The id under which a filter gave it back. */
  returnedAs?: string;
}

export type Drop = Pick<Dropped, 'by' | 'text'> & Timed;

interface Timed {
  at: number;
}

export function findRecipient(entry: SpoolEntry, address: string): SpoolRecipient | undefined {
  return entry.recipients[keyOf(address)];
}

export function recipientIn(entry: SpoolEntry, address: string): SpoolRecipient {
  return (entry.recipients[keyOf(address)] ??= { address });
}

export function recipientsOf(entry: SpoolEntry): SpoolRecipient[] {
  return valuesOf(entry.recipients);
}

export function isOpen({ status }: Copy): boolean {
  return status === 'deferred' || status === 'skipped';
}
