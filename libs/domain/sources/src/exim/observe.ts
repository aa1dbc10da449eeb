import { addressKey, deriveId, isoTime, type Observation } from '@mailtrail/events';
import type { Labeller } from '../labels/labeller';
import type { LinePlace } from '../observe-refusal';
import type { EximEvent } from './exim-event';
import { timeIn } from './message-id';
import type { SpoolEntry } from './spool-entry';

/** Past this, an id is more likely to have been edited than to be that old. */
const LONGEST_STAY = 30 * 86_400_000;

/**
 * The email's id comes from Exim's alone. So a message is the same one whichever of its lines is
 * read first, and whether they come from Exim's file, which names no host, or through syslog.
 */
export function observe(
  id: string,
  { arrival, headers }: SpoolEntry,
  { type, recipient, detail, hold, at, sender }: EximEvent,
  { workspaceId, host, labeller }: Omit<LinePlace, 'at'> & { labeller: Labeller },
): Observation {
  const begunAt = timeIn(id);
  const emailId = deriveId('em', begunAt, workspaceId, 'exim', id);
  const acceptedAt = arrival?.at ?? (begunAt < at && at - begunAt < LONGEST_STAY ? begunAt : at);
  const key = addressKey(recipient);
  const observation: Observation = {
    workspace_id: workspaceId,
    email_id: emailId,
    message: {
      accepted_at: isoTime(acceptedAt),
      from: arrival?.sender ?? sender,
      carrier: 'exim',
      host: host || undefined,
      tags: [],
      message_id_header: arrival?.messageId,
      subject: arrival?.subject,
      size_bytes: arrival?.size,
      queue_ids: [id],
    },
    event: {
      // An alias can lead to many mailboxes, and its recipient is still delivered once.
      id:
        type === 'email.deferred'
          ? deriveId('ev', at, emailId, key, type, at, detail.bounce_description ?? '')
          : deriveId('ev', begunAt, emailId, key, detail.is_hand_off ? 'email.delivered' : type),
      type,
      occurred_at: isoTime(
        type === 'email.processed' && !detail.is_hand_off ? Math.min(acceptedAt, at) : at,
      ),
      recipient,
      processed_at: isoTime(acceptedAt),
      detail,
      ...hold,
    },
  };
  const { origin, subject } = arrival ?? {};
  const { from } = observation.message;
  return labeller.label(observation, {
    headers,
    origin,
    sender: from,
    subject,
    host,
    isPartial: !arrival,
  });
}
