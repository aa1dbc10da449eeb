import { idOf } from '@mailtrail/events';
import { shownLabels } from '@mailtrail/lifecycle';
import { authorOf } from '../author';
import type { StoredRecipient } from '../fold/known-message';
import { toRecipient, type ViewedMessage } from '../views/recipient-view';
import type { FoundRecipient } from './schemas';

export function toFoundRecipient(
  recipient: StoredRecipient,
  message: ViewedMessage,
): FoundRecipient {
  const { accepted_at, mailbox_provider } = recipient.row;
  return Object.assign(toRecipient(recipient, message), {
    email_id: idOf('em', message.id),
    created_at: accepted_at ?? message.created_at,
    sender: authorOf(message) ?? '',
    mailbox_provider,
    subject: message.subject ?? '',
    message_id_header: message.message_id_header,
    category: message.category ?? 'marketing',
    tags: message.tags ?? [],
    metadata: message.metadata ?? {},
    labels: shownLabels(message.labels),
  });
}
