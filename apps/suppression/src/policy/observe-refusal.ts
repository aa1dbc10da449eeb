import { randomUUID } from 'node:crypto';
import {
  addressKey,
  deriveId,
  MAX_ADDRESS_LENGTH,
  storableText,
  type Observation,
} from '@mailtrail/events';
import type { Context } from './parse-context';
import type { PolicyRequest } from './read-requests';

const HOUR = 3_600_000;
/** A process id, the seconds and microseconds at which the message began, and a counter. */
const INSTANCE = /^[\da-f]+\.([\da-f]{8,9})\.([\da-f]{1,5})\.[\da-f]+$/;

export interface PolicyRefusal extends Context {
  workspaceId: string;
  recipient: string;
  reply: string;
}

/**
 * The ids come from `instance`, which Postfix keeps for one message. So that message's refused
 * recipients share an email, and a question that is asked twice is one event.
 */
export function observePolicyRefusal(
  request: PolicyRequest,
  refusal: PolicyRefusal,
  now: number,
): Observation {
  const { workspaceId, subaccountId, category, recipient, reply } = refusal;
  const { instance, sender = '', client_address = '', queue_id } = request;
  const began = timeIn(instance);
  const idTime = began ?? now - (now % HOUR);
  const emailId = deriveId(
    'em',
    idTime,
    workspaceId,
    'postfix-policy',
    instance || randomUUID(),
    client_address,
    sender,
  );
  const at = new Date(began ?? now).toISOString();
  return {
    workspace_id: workspaceId,
    email_id: emailId,
    message: {
      accepted_at: at,
      from: storableText(sender, MAX_ADDRESS_LENGTH),
      category,
      queue_ids: queue_id ? [storableText(queue_id, 128)] : [],
      tags: [],
      labels: subaccountId ? { subaccount_id: subaccountId } : undefined,
    },
    event: {
      id: deriveId('ev', idTime, emailId, addressKey(recipient), 'email.rejected'),
      type: 'email.rejected',
      occurred_at: at,
      recipient,
      detail: { rejection_reason: 'recipient_suppressed', response: reply },
    },
  };
}

/** Postfix does not promise this form, and other clients of its protocol have their own. */
function timeIn(instance = ''): number | undefined {
  const [, seconds, microseconds = ''] = INSTANCE.exec(instance) ?? [];
  if (seconds === undefined) return undefined;
  return parseInt(seconds, 16) * 1000 + Math.floor(parseInt(microseconds, 16) / 1000);
}
