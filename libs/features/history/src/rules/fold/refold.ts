// The projector's fold, given nothing new: stored facts go in, and all that derives from them comes out.
import { domainOf, idOf } from '@mailtrail/events';
import { noRecipients, type MessageStory } from '@mailtrail/lifecycle';
import { messageFactsOf, recipientFactsOf, toMessageRow } from '../row-mapping';
import { searchableMessage, type SearchableMessage } from '../search/searchable';
import { foldRecipient, type FoldContext } from './fold-recipient';
import { knownMessage, type StoredRecipient } from './known-message';

const NO_BATCH: FoldContext = { now: '', sources: new Map() };

/** Folds one message again. Its recipients are given one by one, and none of them is kept. */
export class Refold {
  private readonly story: MessageStory;
  private readonly counts = noRecipients();
  private readonly domains = new Set<string>();

  constructor(readonly stored: SearchableMessage) {
    this.story = {
      workspaceId: idOf('ws', stored.workspace_id),
      emailId: idOf('em', stored.id),
      facts: messageFactsOf(stored),
      recipients: new Map(),
    };
  }

  recipient(before: StoredRecipient): StoredRecipient {
    const { story } = this;
    const { id } = before.row;
    const seen = { facts: recipientFactsOf(before.row), events: [] };
    const after = foldRecipient(
      knownMessage(story),
      { id, recipientId: idOf('er', id), seen, before },
      NO_BATCH,
    );
    this.counts[after.row.status]++;
    this.domains.add(domainOf(after.row.address));
    return after;
  }

  /** The message, as the recipients given so far make it. */
  message(): SearchableMessage {
    const { stored, story, domains } = this;
    // Their order is that of their arrival, which is known only from the stored list.
    const known = stored.recipient_domains.filter((domain) => domains.has(domain));
    return searchableMessage({
      recipient_domains: [...new Set([...known, ...domains])],
      is_restored: stored.is_restored,
      ...toMessageRow(story, story.facts, this.counts),
    });
  }
}
