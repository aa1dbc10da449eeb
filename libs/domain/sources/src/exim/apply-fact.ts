import type { ClassifyReply } from '@mailtrail/bounces';
import {
  addressKey,
  type EmailEventType,
  type EventDetail,
  type Occurrence,
} from '@mailtrail/events';
import { holdFields, isHeld, noteHold, noteRelease } from '../hold-times';
import { statusIn } from '../smtp-failure';
import { deferralDetail, failureDetail } from './attempt-detail';
import type { EximAttempt, EximFact } from './exim-line';
import type { SpoolEntry, SpoolRecipient } from './spool-entry';

export interface EximEvent {
  type: EmailEventType;
  recipient: string;
  detail: EventDetail;
  hold?: Pick<Occurrence, 'held_at' | 'released_at'>;
}

/**
 * Moves an entry on by one line, and says what that line revealed. An entry only moves forward, so
 * reading a line again reveals the same or nothing.
 */
export function applyFact(
  entry: SpoolEntry,
  fact: EximFact,
  at: number,
  classify: ClassifyReply,
): EximEvent[] {
  switch (fact.kind) {
    case 'arrival': {
      const { sender, isNotice, messageId, subject, size } = fact;
      entry.arrival ??= { at, sender, isNotice, messageId, subject, size };
      for (const address of fact.recipients) recipientIn(entry, address);
      // A cutthrough delivery is logged before the arrival, and learns its message's facts now.
      return recipientsOf(entry)
        .map(({ address }) => queued(address))
        .concat(lateHold(entry));
    }

    case 'attempt': {
      const known = recipientIn(entry, fact.recipient);
      return [applyAttempt(known, fact, at, classify), ...lateHold(entry, [known])];
    }

    case 'frozen':
    case 'still-frozen': {
      const hold = (entry.hold ??= {});
      const isKnown =
        fact.kind === 'still-frozen' && (isHeld(hold) || at <= (hold.releasedAt ?? -1));
      return !isKnown && noteHold(hold, at) ? tellHold(entry) : [];
    }

    case 'thawed':
      return noteRelease((entry.hold ??= {}), at) ? tellHold(entry) : [];

    case 'dropped': {
      const reason = fact.by === 'policy' ? 'policy_rejection' : 'transmission_failed';
      return recipientsOf(entry)
        .filter(({ isFinished }) => !isFinished)
        .map(({ address }) => ({
          type: 'email.rejected',
          recipient: address,
          detail: { rejection_reason: reason, response: fact.text },
        }));
    }

    case 'completed':
      entry.isCompleted = true;
      return [];
  }
}

function applyAttempt(
  known: SpoolRecipient,
  attempt: EximAttempt,
  at: number,
  classify: ClassifyReply,
): EximEvent {
  const { status, recipient, route, text } = attempt;
  if (status === 'skipped') return queued(recipient);
  if (status === 'deferred') {
    if (at >= (known.lastDeferral?.at ?? at)) known.lastDeferral = { at, route, text };
    return { type: 'email.deferred', recipient, detail: deferralDetail(attempt, classify) };
  }

  known.isFinished = true;
  if (status === 'failed') {
    const detail = failureDetail(attempt, known.lastDeferral, classify);
    return { type: 'email.bounced', recipient, detail };
  }
  if (status === 'discarded') {
    const detail = { rejection_reason: 'policy_rejection', response: text } as const;
    return { type: 'email.rejected', recipient, detail };
  }
  const detail = { ...route, enhanced_status: statusIn(text), response: text || undefined };
  return { type: 'email.delivered', recipient, detail };
}

/** Tells where the hold stands, for those of the recipients that are still waiting. */
function tellHold(entry: SpoolEntry, recipients = recipientsOf(entry)): EximEvent[] {
  const hold = holdFields(entry.hold ?? {});
  return recipients
    .filter(({ isFinished }) => !isFinished && !entry.isCompleted)
    .map(({ address }) => ({ type: 'email.accepted', recipient: address, detail: {}, hold }));
}

/** The line that names a recipient may be read after the one that freezes its message. */
function lateHold(entry: SpoolEntry, recipients?: SpoolRecipient[]): EximEvent[] {
  return entry.hold && isHeld(entry.hold) ? tellHold(entry, recipients) : [];
}

function queued(recipient: string): EximEvent {
  return { type: 'email.processed', recipient, detail: {} };
}

function recipientIn(entry: SpoolEntry, address: string): SpoolRecipient {
  return (entry.recipients[`<${addressKey(address)}`] ??= { address });
}

function recipientsOf(entry: SpoolEntry): SpoolRecipient[] {
  return Object.values(entry.recipients).filter((recipient) => recipient !== undefined);
}
