import {
  addressKey,
  behindForward,
  deriveId,
  timeOf,
  type Observation,
  type Occurrence,
} from '@mailtrail/events';
import { isSameAddress } from './claim';
import type { OwnMessage } from './own-sends';

const SMTP_REFUSAL = /^5(?:\d\d|\.\d)/;

/**
 * A relay logs each recipient's copy of a send as a message of its own. This tells what it logged
 * as part of the send, less what the sender has reported already.
 */
export function asPartOfSend(
  { workspace_id, message, event }: Observation,
  own: OwnMessage,
): Observation {
  const { size_bytes, host, queue_ids } = message;
  const accepted_at = new Date(timeOf(own.emailId)).toISOString();
  return {
    workspace_id,
    email_id: own.emailId,
    // For the rest the send is the authority. The relay's sender is only a return path.
    message: { accepted_at, size_bytes, host, queue_ids, tags: [] },
    event:
      event && isNews(event, own, host !== undefined) ? retold(event, own, accepted_at) : undefined,
  };
}

function isNews(
  { type, processed_at, detail }: Occurrence,
  own: OwnMessage,
  isLogged: boolean,
): boolean {
  if (type === 'email.rejected') {
    // A provider quotes old replies when it drops a mail that it took, so only a log can tell.
    const wasSaidToSender = isLogged && !processed_at && SMTP_REFUSAL.test(detail.response ?? '');
    return !wasSaidToSender && !own.isOutcomeKnown;
  }
  return !own.isOutcomeKnown || (type !== 'email.delivered' && type !== 'email.deferred');
}

function retold(event: Occurrence, own: OwnMessage, acceptedAt: string): Occurrence {
  const { id, type, occurred_at, processed_at } = event;
  // The send knows its recipient by the address from before the relay expanded any alias.
  const recipient = event.original_recipient ?? event.recipient;
  const detail = isSameAddress(recipient, event.recipient)
    ? event.detail
    : behindForward(event.detail);
  // A log's whole seconds can fall before the moment at which the API took the message.
  const notEarly = (time: string): string => (time < acceptedAt ? acceptedAt : time);
  // This one takes back the relay's answer, as a report would, and so came after it in its second.
  const isLate = own.isOutcomeKnown && type === 'email.bounced';
  return {
    // An alias may expand to many, and a crash may send a copy twice. Either is delivered once.
    id:
      type === 'email.delivered'
        ? deriveId('ev', timeOf(own.emailId), own.emailId, addressKey(recipient), type)
        : id,
    type,
    occurred_at: notEarly(isLate ? occurred_at.replace('.000Z', '.999Z') : occurred_at),
    recipient,
    processed_at: processed_at && notEarly(processed_at),
    detail: isLate ? { ...detail, from_report: true } : detail,
  };
}
