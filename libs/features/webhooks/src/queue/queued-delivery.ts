import type { JobOutcome, JobTable } from '@mailtrail/jobs';
import type { WebhookEventType } from '../rules/event-types';
import type { PostResult } from '../rules/post-result';

/** How long a claim outlasts its attempt's time limit. */
const LEASE_MARGIN = 30_000;

/** One event on its way to one endpoint. Ids are UUIDs. */
export interface QueuedDelivery {
  workspace_id: string;
  endpoint_id: string;
  event_id: string;
  event_type: WebhookEventType;
  body: string;
  /** How many have been made so far. */
  attempts: number;
}

/** What came of one attempt. */
export interface DeliveryResult extends PostResult {
  /** The attempt's UUID. */
  id: string;
  url: string;
  attemptedAt: string;
  /** Milliseconds to the next attempt; absent if there is none. */
  retryIn?: number;
}

export type DeliveryOutcome = JobOutcome<QueuedDelivery, DeliveryResult>;

/** `timeout` is the time limit of an attempt. */
export function deliveryTable(timeout: number): JobTable<QueuedDelivery> {
  return {
    name: 'webhook_deliveries',
    key: [
      ['endpoint_id', 'uuid', ({ endpoint_id }) => endpoint_id],
      ['event_id', 'uuid', ({ event_id }) => event_id],
    ],
    lease: timeout + LEASE_MARGIN,
  };
}
