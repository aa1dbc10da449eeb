import { eventOf, queued, type EximEvent } from './exim-event';
import type { Surroundings } from './settle';
import { isLikelySideCopy, isOwnCopy, noteSideCopy, routeOf } from './side-copies';
import {
  isOpen,
  recipientIn,
  type Copy,
  type SpoolEntry,
  type SpoolRecipient,
} from './spool-entry';

/** Of an alias with more members than this, only the first copy with each status is added. */
const MAX_COPIES = 200;

/** Follows one line about a copy. Only the address's own copy gives an outcome at once. */
export function applyAttempt(entry: SpoolEntry, copy: Copy, around: Surroundings): EximEvent[] {
  const { memory, classify } = around;
  if (isOpen(copy)) entry.isWaiting = true;
  const known = recipientIn(entry, copy.recipient);
  const isOwn = isOwnCopy(copy) || (known.ownRoute === routeOf(copy) && !copy.target.includes('@'));
  if (isOwn) noteOwnCopy(known, copy, around);
  else {
    noteCopy(known, copy);
    entry.isPlain &&= false;
  }

  const isAside = !isOwn && (known.ownRoute !== undefined || isLikelySideCopy(copy, memory));
  const isTold = isOwn || (isOpen(copy) && !isAside);
  if (isTold && copy.status === 'deferred' && copy.at >= (known.lastDeferral?.at ?? copy.at)) {
    known.lastDeferral = { at: copy.at, route: copy.route, text: copy.text };
  }
  if (isTold) return [eventOf(copy, known, entry, classify)];
  return [{ ...queued(known.address, copy.at), sender: copy.sender }];
}

function noteOwnCopy(known: SpoolRecipient, copy: Copy, { memory }: Surroundings): void {
  if (!isOpen(copy)) known.isFinished = true;
  // An address whose routing is put off may yet turn out to be an alias.
  if (copy.transport === undefined && isOpen(copy)) return;
  known.ownRoute = routeOf(copy);
  for (const other of known.copies ?? []) {
    if (routeOf(other) !== known.ownRoute) noteSideCopy(memory, other);
  }
}

function noteCopy(known: SpoolRecipient, copy: Copy): void {
  const copies = (known.copies ??= []);
  // A mailbox is logged with its domain when it fails, and without when it takes the mail.
  const place = ({ target }: Copy): string => target.toLowerCase();
  const isSame = (other: Copy): boolean =>
    (place(other) === place(copy) || place(other).startsWith(`${place(copy)}@`)) &&
    (routeOf(other) === routeOf(copy) || isOpen(other) || isOpen(copy));
  const index = copies.findIndex(isSame);
  const earlier = copies[index];
  if (earlier) {
    if (isOpen(earlier) && (!isOpen(copy) || copy.at >= earlier.at)) copies[index] = copy;
    return;
  }
  const isFirstOfKind = !copies.some(({ status }) => status === copy.status);
  if (copies.length < MAX_COPIES || isFirstOfKind) copies.push(copy);
  // Where the newer file was read first, another member's failure has been taken for the outcome.
  if (isFirstOfKind && copy.status === 'delivered' && !known.ownRoute) known.isFinished = undefined;
}
