import {
  addressKey,
  behindForward,
  deriveId,
  isoTime,
  timeOf,
  type EmailEventType,
  type EventDetail,
  type Observation,
  type Occurrence,
} from '@mailtrail/events';
import { keyOf } from '../by-recipient';
import type { HostQueue } from './host-queue';
import { identify } from './identity';
import { loggedMailOf } from './logged-mail-of';
import { aliasToldFor } from './named-recipients';
import { knowledgeOf, type MessageKnowledge, type QueuedAs, type QueueEntry } from './queue-entry';

export interface PostfixEvent {
  type: EmailEventType;
  at: number;
  recipient: string;
  originalRecipient?: string;
  /** Seconds since the message arrived, if the line says. */
  delay?: number;
  detail: EventDetail;
  /** The syslog tag of the line, if that is an attempt's. */
  service?: string;
  /** It was turned away at the door, and so never processed. */
  isRefusal?: boolean;
  hold?: Pick<Occurrence, 'held_at' | 'released_at'>;
}

/** What the log has shown of an entry's message, with one recipient's outcome if there is one. */
export function observe(
  queue: HostQueue,
  entry: QueueEntry,
  outcome?: PostfixEvent,
): Observation[] {
  const arrivedAt = outcome && outcome.at - Math.round((outcome.delay ?? 0) * 1000);
  const own = identify(queue, entry, arrivedAt);
  const other = outcome && entry.toldUnder?.[keyOf(outcome.recipient)];
  const identity = other ?? own;
  const { emailId, acceptedAt } = identity;
  const known = knowledgeOf(entry);
  if (known.isNotice) return [];

  const observation: Observation = {
    workspace_id: queue.workspaceId,
    email_id: emailId,
    message: {
      accepted_at: isoTime(acceptedAt),
      message_id_header: known.messageId,
      from: known.sender,
      subject: known.subject,
      size_bytes: known.size,
      carrier: 'postfix',
      host: queue.host || undefined,
      queue_ids: known.queueIds,
      tags: [],
    },
  };
  if (outcome) observation.event = occurrenceOf(entry, outcome, identity, known);
  if (!known.arrival) entry.triedBy ??= outcome?.service;
  const { labeller, host } = queue;
  if (labeller.isIdle && !known.headers) return [observation];
  const service = outcome ? outcome.service : entry.triedBy;
  return [labeller.label(observation, loggedMailOf(host, entry, known, service))];
}

function occurrenceOf(
  entry: QueueEntry,
  outcome: PostfixEvent,
  { emailId, acceptedAt }: QueuedAs,
  known: MessageKnowledge,
): Occurrence {
  const { type, at, recipient, delay = 0, detail, isRefusal, hold } = outcome;
  const key = addressKey(recipient);
  const original = entry.aliases?.[`<${key}`] ?? outcome.originalRecipient;
  // Neither a hold nor a filter says where an alias leads.
  const isUnderWay = type === 'email.accepted' || type === 'email.processed';
  const alias = isUnderWay && !original ? undefined : aliasToldFor(entry, recipient, original);
  // A refusal can be logged twice, by the check and by its bounce, and is still one event.
  const id = isRefusal
    ? deriveId('ev', acceptedAt, emailId, key, type)
    : deriveId('ev', at, emailId, key, type, at, delay);
  const event: Occurrence = {
    id: entry.takenIds?.[`<${key}`] === id ? deriveId('ev', timeOf(id), id) : id,
    type,
    occurred_at: isoTime(at),
    recipient: alias ?? recipient,
    original_recipient: alias ? undefined : original,
    processed_at:
      isRefusal || hold ? undefined : isoTime(Math.max(acceptedAt, known.queuedAt ?? 0)),
    detail: alias ? behindForward(detail) : detail,
  };
  return hold ? Object.assign(event, hold) : event;
}
