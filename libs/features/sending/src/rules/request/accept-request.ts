import { randomUUID } from 'node:crypto';
import { deriveId, type Reach } from '@mailtrail/events';
import type { Marks } from '../marks';
import type { Content, OutcomeSource, Send } from '../send';
import type { SendRequest } from './send-request';

export interface Acceptance extends Reach {
  now: number;
  outcomeSource: OutcomeSource;
  publicUrl: string;
  marks: Marks;
}

export interface AcceptedSend {
  send: Send;
  content: Content;
}

/** Gives a request its ids, and parts what is kept from what is deleted once it is sent. */
export function acceptRequest(request: SendRequest, acceptance: Acceptance): AcceptedSend {
  const { workspaceId, subaccountId, now, outcomeSource, publicUrl, marks } = acceptance;
  const { from, to, cc, bcc, reply_to, subject, html, text, amp_html, headers, attachments } =
    request;
  const scheduledAt = request.scheduled_at === undefined ? 0 : Date.parse(request.scheduled_at);
  const identity = {
    workspace_id: workspaceId,
    id: deriveId('em', Math.max(now, scheduledAt), randomUUID()),
    outcome_source: outcomeSource,
    from,
  };

  const send: Send = {
    ...identity,
    created_at: new Date(now).toISOString(),
    scheduled_at: scheduledAt > 0 ? new Date(scheduledAt).toISOString() : undefined,
    message_id_header: marks.messageId(identity),
    to,
    cc,
    bcc,
    reply_to,
    subject,
    category: request.category,
    tags: request.tags,
    metadata: request.metadata,
    labels: {
      campaign_id: request.campaign_id,
      template_id: request.template_id,
      ip_pool: request.ip_pool ?? request.ip_pool_id,
      subaccount_id: subaccountId ?? request.subaccount_id,
      ab_test_id: request.ab_test_id,
      ab_test_version: request.ab_test_version,
    },
    track_opens: request.track_opens,
    track_clicks: request.track_clicks,
    attachments: attachments.map(({ content, ...file }) => ({
      ...file,
      size: Buffer.byteLength(content, 'base64'),
    })),
  };
  return { send, content: { html, text, amp_html, headers, attachments, public_url: publicUrl } };
}
