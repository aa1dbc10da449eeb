import { domainOf, RECIPIENT_STATUSES, type MessageFacts } from '@mailtrail/events';
import {
  compareBases,
  DISPUTED,
  fillMessageFacts,
  laterFacts,
  noRecipients,
} from '@mailtrail/lifecycle';
import { isRegrouped } from '../counts/dimensions';
import { countsOf, messageFactsOf, toMessageRow } from '../row-mapping';
import { searchableMessage, type SearchableMessage } from '../search/searchable';
import type { KnownJourney, KnownMessage, StoredRecipient } from './known-message';

/** A message with those of its recipients that have been loaded or are new, as they are to be. */
export interface DraftMessage {
  known: KnownMessage;
  journeys: KnownJourney[];
}

export function foldMessage(
  draft: DraftMessage,
  recipients: StoredRecipient[],
  lostDomains: string[],
): SearchableMessage {
  const { known } = draft;
  const { stored } = known;
  const counts = stored ? countsOf(stored) : noRecipients();
  const domains = new Set(stored?.recipient_domains);
  for (const { row } of known.recipients.values()) counts[row.status]--;
  for (const domain of lostDomains) domains.delete(domain);
  for (const { row } of recipients) {
    counts[row.status]++;
    domains.add(domainOf(row.address));
  }
  return searchableMessage({
    recipient_domains: [...domains],
    is_restored: stored?.is_restored ?? known.trace !== undefined,
    ...toMessageRow(known, factsOf(draft), counts),
  });
}

/** Whether the recipients that have not been loaded must be, before the message can be folded. */
export function needsAllRecipients(draft: DraftMessage): boolean {
  const { known, journeys } = draft;
  const { stored } = known;
  if (!stored || !hasOtherRecipients(known)) return false;
  if (!known.hasLegs && journeys.every(({ length }) => length === 1)) return false;

  // The facts that a leg brought can only be taken out by starting again.
  const stays = new Map(journeys.flat().map(({ uuid, message }) => [uuid, message]));
  const losesFacts = [...known.recipients.values()].some(({ row, legs }) =>
    legs.some(({ id, story }) => {
      const now = stays.get(id);
      return id !== row.id && (!now || compareBases(story.message, now) !== 0);
    }),
  );
  const isDisputed = stored.labels?.subaccount_id === DISPUTED;
  // If its counts move to other groups, those of all its recipients do.
  const after = { ...stored, ...toMessageRow(known, factsOf(draft), noRecipients()) };
  const isRelabelled = compareBases(messageFactsOf(stored), known.facts as MessageFacts) !== 0;
  return losesFacts || isDisputed || isRelabelled || isRegrouped(stored, after);
}

/** The domains of the recipients that have left for other messages, and of none that is at hand. */
export function leavingDomains({ known, journeys }: DraftMessage): string[] {
  if (known.recipients.size === 0) return [];
  const domains = new Set(
    Array.from(known.recipients.values(), ({ row }) => domainOf(row.address)),
  );
  for (const [{ facts }] of journeys) domains.delete(domainOf(facts.address));
  return [...domains];
}

export function hasOtherRecipients({ stored, recipients, isWhole }: KnownMessage): boolean {
  if (!stored || isWhole) return false;
  const all = RECIPIENT_STATUSES.reduce((sum, status) => sum + stored[`${status}_count`], 0);
  return all > recipients.size;
}

function factsOf({ known, journeys }: DraftMessage): MessageFacts {
  const later = journeys.flatMap(laterFacts);
  // The row stands for the later legs of the recipients that are not at hand.
  if (known.stored && known.hasLegs && hasOtherRecipients(known)) {
    later.push({ ...messageFactsOf(known.stored), label_basis: undefined });
  }
  return fillMessageFacts(known.facts as MessageFacts, later);
}
