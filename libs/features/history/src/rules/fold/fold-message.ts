import { domainOf, uuidOf } from '@mailtrail/events';
import { noRecipients } from '@mailtrail/lifecycle';
import { countsOf, toMessageRow } from '../row-mapping';
import { searchableMessage, type SearchableMessage } from '../search/searchable';
import { foldRecipient, type FoldContext, type FoldedRecipient } from './fold-recipient';
import type { KnownMessage } from './known-message';

export interface FoldedMessage {
  row: SearchableMessage;
  /** Those that the batch names. */
  recipients: FoldedRecipient[];
}

/** Gives a message's rows as they are to be, once what a batch tells of it is added. */
export function foldMessage(known: KnownMessage, batch: FoldContext): FoldedMessage {
  const { story, facts, stored } = known;
  const counts = stored ? countsOf(stored) : noRecipients();
  const domains = new Set(stored?.recipient_domains);

  const recipients: FoldedRecipient[] = [];
  for (const [recipientId, seen] of story.recipients) {
    const id = uuidOf(recipientId);
    const before = known.recipients.get(id);
    const after = foldRecipient(known, { id, recipientId, seen, before }, batch);
    if (before) counts[before.row.status]--;
    counts[after.row.status]++;
    domains.add(domainOf(after.row.address));
    recipients.push(after);
  }

  const row = searchableMessage({
    recipient_domains: [...domains],
    is_restored: stored?.is_restored ?? known.trace !== undefined,
    ...toMessageRow(story, facts, counts),
  });
  return { row, recipients };
}
