import type { SendResult } from '../http/webhook-client';
import type { WebhookEventType } from '../rules/event-types';

/** One event on its way to one endpoint. Ids are UUIDs. */
export interface Delivery {
  workspace_id: string;
  endpoint_id: string;
  event_id: string;
  event_type: WebhookEventType;
  body: string;
  /** How many have been made so far. */
  attempts: number;
}

/** One attempt and what came of it. */
export interface Outcome {
  id: string;
  delivery: Delivery;
  url: string;
  attemptedAt: string;
  result: SendResult;
  /** Milliseconds to the next attempt; absent if there is none. */
  retryIn?: number;
}
