// In these records `id`, `headers` and `meta` are the report's own, and not the sent message's.
import { bracketedIn, labelOf, messageIdIn, subjectIn } from '../records/header-values';
import { actionOfFeedback, type ServerReport } from '../records/server-record';
import { timeOf, type KumoRecord } from './log-record';
import { replyOf } from './reply-of';

/** KumoMTA swaps the envelope of a bounce, so that it reads as the sent message's. */
export function bounceOf(record: KumoRecord): ServerReport {
  const recipient = bracketedIn(record.recipient[0]);
  return {
    kind: 'report',
    action: 'failed',
    key: `${record.id} ${recipient ?? ''}`,
    at: timeOf(record),
    recipient,
    original: { sender: labelOf(record.sender) },
    reply: replyOf(record),
    remoteHost: labelOf(record.peer_address?.name),
  };
}

/** Here `recipient` is the address of the feedback loop. */
export function feedbackOf(record: KumoRecord): ServerReport | 'ignored' {
  const report = record.feedback_report;
  const feedbackType = labelOf(report?.feedback_type);
  const action = actionOfFeedback(feedbackType);
  if (!action) return 'ignored';

  const [headers = ''] = (report?.original_message ?? '').split(/\r?\n\r?\n/, 1);
  const header = (name: string): string | undefined =>
    new RegExp(String.raw`^${name}:(.*(?:\r?\n[ \t].*)*)`, 'im').exec(headers)?.[1];
  return {
    kind: 'report',
    action,
    key: record.id,
    at: timeOf(record),
    // Mailbox providers mask the recipient, but not the trace header that KumoMTA adds.
    recipient: bracketedIn(report?.supplemental_trace?.recipient ?? report?.original_rcpto_to?.[0]),
    original: {
      sender: bracketedIn(report?.original_mail_from),
      messageId: messageIdIn(header('message-id')),
      subject: subjectIn(header('subject')),
    },
    feedbackType,
  };
}
