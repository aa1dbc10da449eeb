import { domainOf, uuidOf } from '@mailtrail/events';
import { noRecipients } from '@mailtrail/lifecycle';
import type { Changes } from '../../postgres/project/changes';
import type { KnownMessage } from '../../postgres/project/load-stored.sql';
import { countsOf, toMessageRow } from '../row-mapping';
import { searchableMessage } from '../search/searchable';
import { projectRecipient, type BatchContext } from './fold-recipient';

/** Works out, in memory, what a batch's story of a message changes in what is stored of it. */
export function projectMessage(known: KnownMessage, batch: BatchContext, changes: Changes): void {
  const { story, facts, stored } = known;
  const sizeBefore = changes.size;
  const counts = stored ? countsOf(stored) : noRecipients();
  const domains = new Set(stored?.recipient_domains);

  const recipients = new Map(known.recipients);
  for (const [recipientId, seen] of story.recipients) {
    const id = uuidOf(recipientId);
    const before = known.recipients.get(id);
    const after = projectRecipient(known, { id, recipientId, seen, before }, batch, changes);
    if (before) counts[before.row.status]--;
    counts[after.row.status]++;
    domains.add(domainOf(after.row.address));
    recipients.set(id, after);
  }

  const message = searchableMessage({
    recipient_domains: [...domains],
    is_restored: stored?.is_restored ?? known.trace !== undefined,
    ...toMessageRow(story, facts, counts),
  });
  changes.messages.put(message, stored);
  if (changes.size === sizeBefore) return;

  const { tally } = changes;
  if (stored) {
    if (stored.period !== changes.period) changes.moves.push(stored);
    tally.addMessage(-1, stored, stored.recorded_at);
    for (const { row, events } of known.recipients.values())
      tally.addRecipient(-1, stored, row, events);
  }
  tally.addMessage(1, message, stored?.recorded_at ?? batch.now);
  for (const { row, events } of recipients.values()) tally.addRecipient(1, message, row, events);
}
