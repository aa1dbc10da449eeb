// One line seldom shows what became of a recipient that has several copies, or that shares one. Those
// get their outcome here, from all of their lines.
import type { ClassifyReply } from '@mailtrail/bounces';
import { isSameAddress } from '../linking/claim';
import { dropped, eventOf, type EximEvent } from './exim-event';
import type { HostMemory } from './host-memory';
import { isLikelySideCopy, isMailboxOf, isReply } from './side-copies';
import {
  isOpen,
  recipientsOf,
  type Copy,
  type SpoolEntry,
  type SpoolRecipient,
} from './spool-entry';

/** With more recipients than this, it pays to remember that none has anything to settle. */
const MANY = 100;

export interface Surroundings {
  memory: HostMemory;
  classify: ClassifyReply;
}

/** Gives an outcome to each recipient whose lines so far decide one. */
export function settle(entry: SpoolEntry, { memory, classify }: Surroundings): EximEvent[] {
  if (entry.isPlain && !entry.drop) return [];
  const recipients = recipientsOf(entry);
  if (recipients.length > MANY)
    entry.isPlain = !recipients.some(({ copies, drop }) => copies ?? drop);
  const open = recipients.filter(({ isFinished }) => !isFinished);
  if (open.length === 0) return [];

  const counts = (copy: Copy): boolean => !isLikelySideCopy(copy, memory);
  const redirected = recipients
    .flatMap(({ copies = [], ownRoute }) => (ownRoute ? [] : copies))
    .filter((copy) => counts(copy) && !isMailboxOf(copy.target, copy.recipient));

  const outcomeOf = (known: SpoolRecipient): EximEvent | undefined => {
    const { address, copies = [], ownRoute, lastDeferral, drop = entry.drop } = known;
    const real = ownRoute ? [] : copies.filter(counts);
    const isSilent = !ownRoute && real.length === 0 && !lastDeferral;
    const isOver = entry.isCompleted && !drop && real.length === 0;

    let copy = isSilent ? copyTo(address, redirected) : decidingCopy(real, entry);
    if (isOver) {
      copy ??= isSilent && redirected.length > 0 ? anyOf(redirected) : onlyCopy(known);
    }
    if (copy) return eventOf(copy, known, entry, classify);
    // `-Mmad` names those too that were delivered long ago, perhaps before this log began.
    const mayBeDelivered = isSilent && known.drop && !entry.arrival;
    return drop && !mayBeDelivered ? dropped(address, drop) : undefined;
  };

  return open.flatMap((known) => {
    const event = outcomeOf(known);
    if (event) known.isFinished = true;
    return event ?? [];
  });
}

/** An address is delivered if any of its copies is, and has failed only if none is left to try. */
function decidingCopy(copies: Copy[], entry: SpoolEntry): Copy | undefined {
  const having = (status: Copy['status']): Copy | undefined =>
    copies.find((copy) => copy.status === status);
  if (having('delivered') || copies.some(isOpen)) return having('delivered');
  // A discard is logged during routing, before any of the deliveries that may follow it.
  const isRunOver = entry.isCompleted ?? entry.isWaiting ?? entry.drop;
  return having('failed') ?? (isRunOver ? having('discarded') : undefined);
}

/** Exim makes one copy for all addresses that lead to one place, and logs it under just one alias. */
function copyTo(address: string, redirected: Copy[]): Copy | undefined {
  const isThere = ({ target, recipient }: Copy): boolean =>
    isSameAddress(target + (target.includes('@') ? '' : recipient.replace(/.*@/s, '@')), address);
  return redirected.find((copy) => !isOpen(copy) && isThere(copy));
}

/** The log does not say which copy an alias shares, so all must have ended alike. */
function anyOf(redirected: Copy[]): Copy | undefined {
  // Each alias gets a line of its own for `/dev/null`.
  const [first, ...others] = redirected.filter(({ status }) => status !== 'discarded');
  if (!first || isOpen(first) || others.some(({ status }) => status !== first.status)) {
    return undefined;
  }
  // With another copy's answer, it would be joined to that one's next leg.
  return others.length > 0 && first.status === 'delivered'
    ? { ...first, route: {}, text: '' }
    : first;
}

/** What looked like a side copy is the outcome, if the message is complete without another. */
function onlyCopy({ copies = [], lastDeferral }: SpoolRecipient): Copy | undefined {
  const ended = copies.filter((copy) => !isOpen(copy) && copy.at >= (lastDeferral?.at ?? 0));
  const kept = ended.filter((copy) => !isReply(copy));
  const only = kept.find(({ status }) => status === 'delivered') ?? kept[0];
  return only ?? (ended[0] && { ...ended[0], status: 'discarded', text: 'only a reply was sent' });
}
