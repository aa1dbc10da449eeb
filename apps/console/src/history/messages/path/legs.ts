// The words for a recipient's path, which has one leg for each server or provider that carried the mail.
import type { Leg, Recipient } from '../../../api/types';
import type { Look } from '../../../ui/badge';

/** A hand-off is no event, so once the verdict has moved on from it only the path tells of it. */
export function needsWholePath({
  path,
  handed_to,
}: Pick<Recipient, 'path' | 'handed_to'>): boolean {
  return path.length > 1 || (path[0]?.outcome === 'handed_on' && !handed_to);
}

export function outcomeOf({ outcome, next_hop: hop, next_carrier_title: provider }: Leg): Look {
  const next = provider ? `${provider}${hop ? ` (${hop})` : ''}` : hop;
  const where = (word: string): string => (next ? ` ${word} ${next}` : '');
  const handed: Look = [`Handed ${next ? `to ${next}` : 'on'}`, 'info'];
  switch (outcome) {
    case 'queued':
      return ['No outcome is known yet', 'plain'];
    case 'held':
      return ['On hold', 'wait'];
    case 'deferred':
      return [`Deferred${where('on the way to')}`, 'wait'];
    case 'handed_on':
      return handed;
    case 'delivered':
      return provider ? handed : [`Delivered${where('to')}`, 'good'];
    case 'bounced':
      return [`Bounced${where('on the way to')}`, 'bad'];
    case 'rejected':
      return ['Rejected', 'plain'];
  }
}

/** The servers that these paths show to be relays: mail went on from them, or they are a provider's. */
export function relaysOn(paths: Leg[][]): string[] {
  // An alias can fork a path, so a leg that stands before another may still have ended at a mailbox.
  const toRelays = paths.flatMap((path) =>
    path.filter(({ outcome, next_carrier }, index) =>
      outcome === 'handed_on' ? index < path.length - 1 : outcome === 'delivered' && next_carrier,
    ),
  );
  return [...new Set(toRelays.flatMap(({ next_hop }) => next_hop?.toLowerCase() ?? []))];
}
