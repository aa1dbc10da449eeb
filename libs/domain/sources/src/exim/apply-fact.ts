import { holdFields, isHeld, noteHold, noteRelease } from '../hold-times';
import { withHeader } from '../labels/header-list';
import { isSameAddress } from '../linking/claim';
import { applyAttempt } from './apply-attempt';
import { queued, type EximEvent } from './exim-event';
import type { Dropped, EximFact } from './exim-line';
import { noteArrival, returnedAs } from './filter-hops';
import { settle, type Surroundings } from './settle';
import {
  findRecipient,
  isOpen,
  recipientIn,
  recipientsOf,
  type SpoolEntry,
  type SpoolRecipient,
} from './spool-entry';

/**
 * Moves an entry on by one line, and says what that line revealed. An entry only moves forward, so
 * reading a line again reveals the same or nothing.
 */
export function applyFact(
  entry: SpoolEntry,
  { id, fact }: { id: string; fact: EximFact },
  at: number,
  around: Surroundings,
): EximEvent[] {
  switch (fact.kind) {
    case 'arrival': {
      const { sender, isNotice, messageId, subject, size, origin } = fact;
      entry.arrival ??= { at, sender, isNotice, messageId, subject, size };
      entry.arrival.origin ??= origin;
      noteArrival(around.memory, id, fact);
      for (const address of fact.recipients) recipientIn(entry, address);
      // A cutthrough delivery is logged before the arrival, and learns its message's facts now.
      return recipientsOf(entry)
        .map(({ address }) => queued(address, at))
        .concat(lateHold(entry, at));
    }

    case 'attempt': {
      const copy = { ...fact, at, returnedAs: returnedAs(around.memory, id, entry, fact) };
      const events = applyAttempt(entry, copy, around);
      const known = findRecipient(entry, fact.recipient);
      return known ? events.concat(lateHold(entry, at, [known])) : events;
    }

    case 'header': {
      const { headers } = entry;
      entry.headers = withHeader(headers, fact.header);
      // Its recipients are known already if a later file was read first.
      const told = entry.headers === headers ? [] : recipientsOf(entry);
      return entry.arrival
        ? told.map(({ address }) => queued(address, entry.arrival?.at ?? at))
        : [];
    }

    case 'unresolved':
      entry.unresolvedHost = fact.host;
      return [];

    case 'frozen':
    case 'still-frozen': {
      const hold = (entry.hold ??= {});
      const isKnown =
        fact.kind === 'still-frozen' && (isHeld(hold) || at <= (hold.releasedAt ?? -1));
      if (isKnown || !noteHold(hold, at)) return [];
      entry.isWaiting = true;
      return (entry.isCompleted ? [] : settle(entry, around)).concat(tellHold(entry, at));
    }

    case 'thawed':
      return noteRelease((entry.hold ??= {}), at) ? tellHold(entry, at) : [];

    case 'dropped':
      noteDrop(entry, fact, at);
      return settle(entry, around);

    case 'completed':
      entry.isCompleted = true;
      return settle(entry, around);
  }
}

function noteDrop(entry: SpoolEntry, { by, text, address }: Dropped, at: number): void {
  if (address === undefined) {
    entry.drop ??= { by, text, at };
    return;
  }
  entry.isPlain &&= false;
  // An operator may name a member of an alias, which is no recipient.
  const members = recipientsOf(entry)
    .flatMap(({ copies = [] }) => copies)
    .filter(({ target }) => isSameAddress(target, address));
  for (const copy of members.filter(isOpen)) Object.assign(copy, { status: 'discarded', text, at });
  const known = members.length > 0 ? findRecipient(entry, address) : recipientIn(entry, address);
  if (known) known.drop ??= { by, text, at };
}

/** Tells where the hold stands, for those of the recipients that are still waiting. */
function tellHold(entry: SpoolEntry, at: number, recipients = recipientsOf(entry)): EximEvent[] {
  const hold = holdFields(entry.hold ?? {});
  return recipients
    .filter(({ isFinished }) => !isFinished && !entry.isCompleted)
    .map(({ address }) => ({ type: 'email.accepted', at, recipient: address, detail: {}, hold }));
}

/** The line that names a recipient may be read after the one that freezes its message. */
function lateHold(entry: SpoolEntry, at: number, recipients?: SpoolRecipient[]): EximEvent[] {
  return entry.hold && isHeld(entry.hold) ? tellHold(entry, at, recipients) : [];
}
