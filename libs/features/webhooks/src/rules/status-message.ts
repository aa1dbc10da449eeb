import { newId } from '@mailtrail/events';
import type { EndpointStatus, StatusReason } from './endpoint';
import { STATUS_CHANGED } from './event-types';
import { envelop, type WebhookMessage } from './payload';

export interface StatusChange {
  webhook_id: string;
  workspace_id: string;
  status: EndpointStatus;
  previous_status: EndpointStatus;
  reason: StatusReason;
}

/** The URL is left out: it can hold a token, and this goes to other receivers. */
export function statusMessage(change: StatusChange, occurred_at: string): WebhookMessage {
  const { workspace_id } = change;
  return envelop({ id: newId('ev'), workspace_id, type: STATUS_CHANGED, occurred_at }, change);
}
