import { newId, type EventData, type IdentityEventType } from '@mailtrail/events';
import { identityMessage, type WebhookMessage } from '../rules/payload';

/** A made-up event with every field that a real one of its type has. Its `seq` is 0. */
export function sampleIdentityMessage(
  type: IdentityEventType,
  workspace_id: string,
): WebhookMessage {
  const now = new Date().toISOString();
  const [identity, mailbox] = ['identity@example.com', 'mailbox@example.com'];
  const about = { convId: newId('conv'), recipient: 'test@example.com' };
  const send = { ...about, pendingId: newId('pnd'), emailId: newId('em') };
  const mail = { mailbox, messageId: 'test@example.com', subject: 'A test' };
  const inbound = { ...about, ...mail, from: about.recipient, text: 'A test.' };
  const samples: EventData = {
    'email.queued': { ...send, subject: mail.subject, sendClass: 'warm', dispatchAt: now },
    'email.sent': { ...send, ...mail, sendClass: 'warm' },
    'email.cancelled': { ...send, reason: 'user' },
    'email.received': inbound,
    'email.replied': inbound,
    'email.no_reply': { ...about, pendingId: send.pendingId, waitedMs: 14_400_000 },
    'email.bounced': {
      ...about,
      originalRecipient: about.recipient,
      linkedVia: 'message_id',
      bounceKind: 'soft',
      bounceStatus: '4.2.2',
      diagnostic: '452 4.2.2 Mailbox full',
      softBounceCount: 1,
      escalatedToDoNotContact: false,
    },
    'email.send_failed_permanently': {
      ...send,
      reason: 'refused',
      attempts: 1,
      lastError: '550 5.7.1 Refused',
    },
    'mailbox.replaced': {
      oldMailbox: { id: newId('mbx'), address: mailbox },
      newMailbox: null,
      reason: 'suspended',
      recipientsRepinned: 1,
      rowsRepointed: 1,
      rowsUnpinned: 0,
    },
  };
  const heading = { id: newId('evt'), type, occurred_at: now, workspace_id, identity, seq: 0 };
  return identityMessage({ ...heading, data: { identity, ...samples[type] } });
}
