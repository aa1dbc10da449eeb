import { newId, type EventDetail } from '@mailtrail/events';
import type { Endpoint } from '../rules/endpoint';
import { STATUS_CHANGED, type STREAM_TYPES } from '../rules/event-types';
import {
  emailMessage,
  suppressionMessage,
  type Heading,
  type WebhookMessage,
} from '../rules/payload';
import { statusMessage } from '../rules/status-message';

/** Reserved for examples, so a receiver that acts on a sample harms nobody. */
const ADDRESS = 'test@example.com';

const DETAIL: EventDetail = {
  bounce_type: 'soft',
  bounce_class: 22,
  bounce_code: '552',
  bounce_description: '552 5.2.2 Mailbox full',
  sending_ip: '192.0.2.25',
  rejection_reason: 'policy_rejection',
  feedback_type: 'abuse',
  url: 'https://example.com/',
  ip_address: '198.51.100.7',
  user_agent: 'Mozilla/5.0',
};

const HEADING: Heading = {
  message_id_header: 'test@mail.example.com',
  queue_ids: ['4F1A2B3C4D'],
  sender: 'sender@example.com',
  subject: 'A test',
  subaccount_id: null,
};

/** A made-up event with every field that a real one of its type has. */
export function sampleMessage(
  type: (typeof STREAM_TYPES.email)[number],
  workspace_id: string,
  { include = [], subaccount_id }: Partial<Pick<Endpoint, 'include' | 'subaccount_id'>> = {},
): WebhookMessage {
  const now = new Date().toISOString();
  const heading = { id: newId('ev'), workspace_id, occurred_at: now };
  switch (type) {
    case STATUS_CHANGED:
      return statusMessage(
        {
          webhook_id: newId('whk'),
          workspace_id,
          status: 'active',
          previous_status: 'degraded',
          reason: 'recovered',
        },
        now,
      );
    case 'email_suppression.created':
    case 'email_suppression.deleted':
      return suppressionMessage({
        ...heading,
        type,
        suppression_id: newId('sup'),
        email: ADDRESS,
        reason: 'manual',
      });
    default:
      return emailMessage(
        {
          ...heading,
          type,
          recorded_at: now,
          email_id: newId('em'),
          recipient_id: newId('er'),
          recipient: ADDRESS,
          recipient_role: 'to',
          tags: [],
          metadata: { test: true },
          detail: DETAIL,
          subaccount_id: subaccount_id ?? undefined,
        },
        include.includes('message') ? HEADING : undefined,
      );
  }
}
