import { deriveId, type Observation } from '@mailtrail/events';

/** A recipient that was turned away for good before any message was queued. */
export interface RefusedRecipient {
  sender: string;
  recipient: string;
  text: string;
}

/** Where and when a line was written. */
export interface LinePlace {
  workspaceId: string;
  host: string;
  at: number;
}

/** A refusal has no queue id, and stands as a message of its own. */
export function observeRefusal(
  { sender, recipient, text }: RefusedRecipient,
  { workspaceId, host, at }: LinePlace,
): Observation {
  const emailId = deriveId('em', at, workspaceId, 'refusal', at, sender, recipient);
  const time = new Date(at).toISOString();
  return {
    workspace_id: workspaceId,
    email_id: emailId,
    message: { accepted_at: time, from: sender, host: host || undefined, queue_ids: [], tags: [] },
    event: {
      id: deriveId('ev', at, emailId),
      type: 'email.rejected',
      occurred_at: time,
      recipient,
      detail: { rejection_reason: 'policy_rejection', response: text },
    },
  };
}
