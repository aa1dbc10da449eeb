// The projector's fold, given nothing new: stored facts go in, and all that derives from them comes out.
import { domainOf, type MessageFacts } from '@mailtrail/events';
import {
  condenseLaterFacts,
  fillMessageFacts,
  journeysOf,
  journeyTimeline,
  laterFacts,
  noRecipients,
} from '@mailtrail/lifecycle';
import { messageFactsOf, toMessageRow } from '../row-mapping';
import { searchableMessage, type SearchableMessage } from '../search/searchable';
import { findForerunners } from './find-forerunners';
import { foldRecipient } from './fold-recipient';
import {
  knownMessage,
  type KnownJourney,
  type KnownLeg,
  type MessageKey,
  type StoredRecipient,
} from './known-message';
import { legsIn } from './stored-legs';

/**
 * Folds one message again. Its recipients are given one by one, and none of them is kept. Their legs
 * stay joined as they are.
 */
export class Refold {
  private readonly key: MessageKey;
  private readonly counts = noRecipients();
  private readonly domains = new Set<string>();
  private own: MessageFacts;
  private later: MessageFacts[] = [];

  constructor(readonly stored: SearchableMessage & { recorded_at: string }) {
    this.key = { workspace_id: stored.workspace_id, email_id: stored.id };
    this.own = messageFactsOf(stored);
  }

  recipient(before: StoredRecipient): StoredRecipient {
    const journey = this.journeyOf(before);
    const draft = { journey, events: journeyTimeline(journey) };
    const context = { now: this.stored.recorded_at, sources: new Map(), isBackfill: false };
    const after = foldRecipient(draft, findForerunners([draft]).forerunners, context);

    this.later = condenseLaterFacts(this.later.concat(laterFacts(journey)));
    this.counts[after.row.status]++;
    this.domains.add(domainOf(after.row.address));
    return after;
  }

  /** Leaves a recipient out, with the facts that its later legs brought. */
  omit(recipient: StoredRecipient): void {
    this.journeyOf(recipient);
  }

  /** The message, as the recipients given so far make it. */
  message(): SearchableMessage {
    const { stored, domains, later } = this;
    // Their order is that of their arrival, which is known only from the stored list.
    const known = stored.recipient_domains.filter((domain) => domains.has(domain));
    return searchableMessage({
      recipient_domains: [...new Set([...known, ...domains])],
      is_restored: stored.is_restored,
      ...toMessageRow(this.key, fillMessageFacts(this.own, later), this.counts),
    });
  }

  private journeyOf(recipient: StoredRecipient): KnownJourney {
    const { workspace_id } = this.key;
    const legs = legsIn(recipient, this.own).map((leg): KnownLeg => ({
      ...leg,
      own: knownMessage({ workspace_id, email_id: leg.leg_email_id }),
    }));
    const [journey] = journeysOf(legs) as [KnownJourney];
    // Only a first leg has the message's facts without those of later ones.
    this.own = { ...journey[0].message, accepted_at: this.stored.created_at };
    return journey;
  }
}
