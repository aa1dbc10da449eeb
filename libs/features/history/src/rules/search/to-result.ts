import { domainOf, idOf } from '@mailtrail/events';
import { shownLabels } from '@mailtrail/lifecycle';
import { authorOf } from '../author';
import type { ResultRow } from './result-row';
import type { Result } from './result-schema';
import { INITIAL_SUFFIX } from './result-types';
import { reasonOf } from './searchable';

export function toResult(row: ResultRow): Result {
  const { labels, detail } = row;
  const author = authorOf(row);
  const domain = domainOf(row.address) || undefined;
  const reason = reasonOf(row.type, detail ?? {});
  return {
    type: row.shown_as,
    event_id: idOf('ev', row.id) + (row.is_initial ? INITIAL_SUFFIX : ''),
    timestamp: row.occurred_at,
    injection_time: row.created_at,
    message_id: idOf('em', row.email_id),
    message_id_header: row.message_id_header ?? undefined,
    source_message_id: labels?.source_message_id,
    transmission_id: labels?.transmission_id,
    customer_id: idOf('ws', row.workspace_id),
    subaccount_id: shownLabels(labels).subaccount_id,
    campaign_id: labels?.campaign_id,
    template_id: labels?.template_id,
    template_version: labels?.template_version,
    ab_test_id: labels?.ab_test_id,
    ab_test_version: labels?.ab_test_version,
    ip_pool: labels?.ip_pool,
    subject: row.subject ?? undefined,
    friendly_from: author,
    msg_from: row.sender ?? undefined,
    sending_domain: domainOf(author ?? '') || undefined,
    msg_size: row.size_bytes ?? undefined,
    transactional: row.category === 'transactional' ? '1' : undefined,
    rcpt_meta: row.metadata ?? {},
    rcpt_tags: row.tags?.map(({ name, value }) => (value ? `${name}:${value}` : name)) ?? [],

    rcpt_to: domain && row.address_key,
    raw_rcpt_to: row.address,
    rcpt_type: row.role === 'to' ? undefined : row.role,
    recipient_domain: domain,
    routing_domain: domain,
    mailbox_provider: row.mailbox_provider,
    mailbox_provider_region: row.mailbox_provider_region ?? undefined,

    sending_ip: detail?.sending_ip,
    ip_address: detail?.ip_address ?? detail?.remote_ip,
    bounce_class: detail?.bounce_class?.toString(),
    error_code: detail?.bounce_code,
    error_message: reason,
    reason,
    raw_reason: reason,
    ...fieldsOfType(row),
  };
}

function fieldsOfType(row: ResultRow): Partial<Result> {
  const detail = row.detail ?? {};
  const attempt = {
    delv_method: detail.remote_ip && 'esmtp',
    queue_time: String(Math.max(0, Date.parse(row.occurred_at) - Date.parse(row.created_at))),
  };
  const lastAttempt = { ...attempt, num_retries: String(row.deferral_count) };
  const bounce = {
    bounce_class: detail.bounce_class,
    error_code: detail.bounce_code,
    diagnostic_code: detail.bounce_description,
  };
  const visit = {
    user_agent: detail.user_agent,
    geo_ip: detail.country ? { country: detail.country } : undefined,
  };

  switch (row.type) {
    case 'email.accepted': {
      const message_size = row.size_bytes === null ? undefined : Number(row.size_bytes);
      return { injection: { sending_ip: detail.sending_ip, message_size } };
    }
    case 'email.deferred':
      return attempt;
    case 'email.delivered':
      return {
        ...lastAttempt,
        delivery: {
          delivery_time: row.occurred_at,
          destination_ip: detail.remote_ip,
          attempt_num: row.deferral_count + 1,
        },
      };
    case 'email.bounced':
      return { ...lastAttempt, bounce };
    case 'email.out_of_band_bounce':
      return { bounce };
    case 'email.opened':
      return { ...visit, is_prefetched: detail.is_prefetched, open: visit };
    case 'email.clicked': {
      const click = { ...visit, target_link_url: detail.url };
      return { ...click, target_link_name: detail.link_name, click };
    }
    case 'email.complained':
      return { fbtype: detail.feedback_type };
    default:
      return {};
  }
}
