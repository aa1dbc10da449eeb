import type { Change } from '../identities/change-identity';
import { reviseRecipient } from '../recipients/recipients.sql';
import type { ConversationMessageRow } from '../rows';
import type { Sentiment } from '../rules/sentiment';

/** Labels an inbound message, and its conversation unless a later one has come. */
export async function applySentiment(
  change: Change,
  { id, conversation_id, created_at, sender }: ConversationMessageRow,
  sentiment?: Sentiment,
): Promise<void> {
  await change.sql.query(
    `WITH labelled AS (
       UPDATE outreach_messages SET sentiment = $3, due_at = NULL, claimed_by = NULL WHERE id = $1
     )
     UPDATE outreach_conversations SET latest_inbound_sentiment = $3
     WHERE id = $2 AND NOT EXISTS (
       SELECT FROM outreach_messages WHERE conversation_id = $2 AND kind <> 'outbound' AND created_at > $4
     )`,
    [id, conversation_id, sentiment, created_at],
  );
  if (sentiment !== 'hard_no') return;

  // People answer from other addresses than the one that was written to.
  const writtenTo = await change.sql.query<{ recipient: string }>(
    'SELECT recipient FROM outreach_conversations WHERE id = $1',
    [conversation_id],
  );
  for (const address of new Set([sender, ...writtenTo.map(({ recipient }) => recipient)])) {
    await reviseRecipient(change, address, () => ({ do_not_contact: true }));
  }
}
