import type { EventDetail } from '@mailtrail/events';
import { atHand, keyOf, valuesOf, type ByRecipient } from '../by-recipient';
import type { HoldTimes } from '../hold-times';
import type { LoggedHeader, LoggedMail } from '../labels/logged-mail';
import type { LinesRead } from '../lines-read';
import type { Arrival, Attempt, Refusal, Tried } from './sendmail-line';

export interface Timed {
  at: number;
}

/**
 * What the log has shown under one queue id. Envelopes are stored as JSON between batches, so a change
 * to this shape must still read what is stored.
 */
export interface Envelope {
  id: string;
  /** The id of the envelope that it was split from, which is its message's. */
  splitFrom?: string;
  arrival?: Omit<Arrival, 'kind'> & Timed;
  read?: LinesRead;
  headers?: LoggedHeader[];
  login?: string;
  /** Sendmail wrote it itself. */
  isNotice?: boolean;
  /** Those that have had an event. */
  recipients: ByRecipient<Recipient>;

  /** The address that each member of an alias or a forward was reached through. */
  origins?: ByRecipient<string>;
  /** The aliases that are known to lead to addresses, or known to lead only to files and programs. */
  leadsToAddresses?: ByRecipient<boolean>;
  /** What went to a file or a program, by alias, while it may be just a copy beside the members'. */
  actions?: ByRecipient<{ address: string; attempt: Attempt } & Timed>;
  /** The recipients that a milter added. */
  added?: ByRecipient<true>;
  hasRemovals?: boolean;

  /** Those of single recipients. They come before the line that says whether mail followed. */
  refusals?: (Refusal & Timed)[];
  /** The latest one of the whole message. */
  refusal?: Refusal;
  /** It came from the submission program, which logs a refusal as its own failure. */
  isSubmitted?: boolean;
  /** The submission program's id for it, and the addresses as that program had them. */
  submission?: { id: string; addresses: string[] };
  /** What was known of the envelope that handed it over, such as the submission program's. */
  earlier?: Pick<LoggedMail, 'origin' | 'headers'>;
  /** The recipients that this envelope has passed to the daemon. */
  handOffs?: ByRecipient<{ address: string; detail: EventDetail } & Timed>;

  hold?: HoldTimes;
  ending?: { kind: 'expired' | 'discarded' | 'lost'; text: string } & Timed;
}

export interface Recipient {
  address: string;
  /** An alias led to it. */
  isMember?: boolean;
  isFinished?: boolean;
  lastDeferral?: Tried & Timed;
}

export function recipientIn(envelope: Envelope, address: string): Recipient {
  return (envelope.recipients[keyOf(address)] ??= { address });
}

export function waitingIn(envelope: Envelope): Recipient[] {
  return valuesOf(envelope.recipients).filter(({ isFinished }) => !isFinished);
}

/**
 * Whether no more lines are to be expected. At the usual log level, no line says so. Only a store in
 * memory asks, which has all recipients at hand.
 */
export function isSettled(envelope: Envelope): boolean {
  const { recipients, arrival, handOffs, ending } = envelope;
  const known = valuesOf(atHand(recipients));
  const hasBegun = known.length > 0 || (handOffs ?? ending) !== undefined;
  return hasBegun ? known.every(({ isFinished }) => isFinished) : arrival?.recipientCount === 0;
}
