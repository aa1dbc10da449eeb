import { isIP } from 'node:net';
import type { Verdict } from '@mailtrail/bounces';
import type { EventDetail, Metadata } from '@mailtrail/events';
import { headersIn } from '../labels/header-list';
import type { Origin } from '../labels/logged-mail';
import { metadataOf } from '../provider/fields';
import { bracketedIn, labelOf, messageIdIn, subjectIn } from '../records/header-values';
import type { Step } from '../records/server-record';
import { timeOf, type KumoRecord } from './log-record';
import { replyOf } from './reply-of';
import { awaitsTransfer, transferOf } from './transfer-of';

const BY_OPERATOR: Verdict = { bounce_class: 25, bounce_type: 'admin', rule: 'admin-bounce' };
/** `campaign:tenant@domain`, of which only the domain is always there. */
const QUEUE_NAME = /^(?:([^:@]*):)?([^@]*)@/;

export function stepOf(record: KumoRecord, stage: Step['stage'], isByOperator: boolean): Step {
  return {
    kind: 'step',
    stage,
    messageKey: record.id,
    // Whole seconds, since a message can outlive an upgrade to a version that logs finer times.
    acceptedAt: Math.floor(record.created) * 1000,
    at: timeOf(record),
    attempt: record.num_attempts ?? 0,
    recipients: record.recipient.flatMap((address) => labelOf(address) ?? []),
    ...messageOf(record, stage),
    reply: { ...replyOf(record), verdict: isByOperator ? BY_OPERATOR : undefined },
    route: routeOf(record),
    ...(stage === 'handed-on' && transferOf(record)),
  };
}

function messageOf(
  record: KumoRecord,
  stage: Step['stage'],
): Pick<Step, 'facts' | 'mail' | 'fromHeaders'> {
  const [meta, headers] = [record.meta ?? {}, Object.entries(record.headers ?? {})];
  // A header that comes twice is logged as a list. Policy can also copy one into the meta values.
  const header = (name: string): unknown =>
    [headers.find(([key]) => key.toLowerCase() === name)?.[1]].flat()[0] ??
    meta[name.replace('-', '_')];
  const [, campaign, tenant] =
    QUEUE_NAME.exec(awaitsTransfer(record) ? '' : (record.queue ?? '')) ?? [];
  const metadataIn = (entries: [string, unknown][]): Metadata | undefined =>
    metadataOf(entries.filter(([, value]) => value !== null));
  const facts: Step['facts'] = {
    message_id_header: messageIdIn(header('message-id')),
    from: labelOf(record.sender),
    subject: subjectIn(header('subject')),
    // It is 0 whenever the body was not in memory.
    size_bytes: record.size === 0 ? undefined : (record.size ?? undefined),
    host: labelOf(record.nodeid),
    queue_ids: [record.id],
    tags: [],
    metadata: metadataIn(Object.entries(meta)),
    labels: {
      source_message_id: record.id,
      campaign_id: labelOf(meta.campaign) ?? labelOf(campaign),
      subaccount_id: labelOf(meta.tenant) ?? labelOf(tenant),
      ip_pool: labelOf(record.egress_pool),
    },
  };
  return {
    facts,
    mail: { headers: headersIn(headers), origin: originOf(record, stage) },
    fromHeaders: {
      metadata: metadataIn(headers.filter(([key]) => /^x-/i.test(key))),
      labels: { header_from: bracketedIn(header('from')) },
    },
  };
}

/** Only a record of receipt names the client by itself. The others do if the meta values are logged. */
function originOf({ meta, peer_address }: KumoRecord, stage: Step['stage']): Origin | undefined {
  const client =
    ipIn(meta?.received_from) ?? (stage === 'received' ? ipIn(peer_address?.addr) : undefined);
  const login = labelOf(meta?.authn_id);
  return (client ?? login) ? { client, login } : undefined;
}

function routeOf({ peer_address: peer, source_address, provider_name }: KumoRecord): EventDetail {
  return {
    remote_host: labelOf(peer?.name)?.replace(/\.$/, ''),
    remote_ip: ipIn(peer?.addr),
    sending_ip: ipIn(source_address?.address),
    mailbox_provider: labelOf(provider_name),
  };
}

/** An address, with or without a port. */
function ipIn(value: unknown): string | undefined {
  const text = labelOf(value, 64) ?? '';
  const address = isIP(text) ? text : text.replace(/:\d+$/, '').replace(/^\[|\]$/g, '');
  return isIP(address) && address !== '0.0.0.0' && address !== '::' ? address : undefined;
}
