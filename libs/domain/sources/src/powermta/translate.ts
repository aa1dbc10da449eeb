import { isIP } from 'node:net';
import type { EventDetail } from '@mailtrail/events';
import { headersIn } from '../labels/header-list';
import { isSameAddress } from '../linking/claim';
import { metadataOf } from '../provider/fields';
import { bracketedIn, labelOf, messageIdIn, subjectIn } from '../records/header-values';
import type { ServerReport, Step } from '../records/server-record';
import type { AccountingRow } from './read-row';
import { replyOf } from './reply-of';

export type UndatedStep = Omit<Step, 'acceptedAt' | 'at'>;

export function stepOf(row: AccountingRow, stage: Step['stage'], recipient: string): UndatedStep {
  const { cells } = row;
  const facts = factsOf(row, stage);
  const original = labelOf(cells.get('orcpt')?.replace(/^rfc822; ?/i, ''));
  const { source_message_id, transmission_id, campaign_id } = facts.labels ?? {};
  return {
    kind: 'step',
    stage,
    messageKey:
      facts.message_id_header ??
      transmission_id ??
      source_message_id ??
      JSON.stringify([facts.from, recipient, campaign_id]),
    recipients: [recipient],
    originalRecipient: isSameAddress(original, recipient) ? undefined : original,
    facts,
    ...labelSourcesOf(row),
    reply: replyOf(row),
    route: routeOf(row),
  };
}

export function reportOf(
  row: AccountingRow,
  action: ServerReport['action'],
): Omit<ServerReport, 'at'> {
  const { cells } = row;
  const to = cells.get('header_to');
  const isOneAddress = to?.split('@').length === 2;
  return {
    kind: 'report',
    action,
    key: JSON.stringify([...cells].sort()),
    recipient: bracketedIn(cells.get('rcpt') ?? (isOneAddress ? to : undefined)),
    original: {
      sender: bracketedIn(cells.get('orig') ?? cells.get('header_return-path')),
      messageId: messageIdIn(cells.get('header_message-id')),
      envelopeId: envelopeIdOf(row),
      subject: subjectIn(cells.get('header_subject')),
    },
    reply: action === 'failed' ? replyOf(row) : undefined,
    remoteHost: routeOf(row).remote_host,
    feedbackType: labelOf(cells.get('feedbacktype')),
  };
}

function factsOf(row: AccountingRow, stage: Step['stage']): Step['facts'] {
  const { cells } = row;
  const envelopeId = envelopeIdOf(row);
  const size = cells.get('dlvsize') ?? '';
  // On receipt, `vmta` is whatever the sender asked for, which may be a pool.
  const pool = cells.get('vmtapool') ?? (stage === 'received' ? undefined : cells.get('vmta'));
  return {
    message_id_header: messageIdIn(cells.get('header_message-id')),
    from: bracketedIn(cells.get('orig')),
    subject: subjectIn(cells.get('header_subject')),
    size_bytes: /^[1-9]\d{0,8}$/.test(size) ? Number(size) : undefined,
    queue_ids: envelopeId ? [envelopeId] : [],
    tags: [],
    labels: {
      source_message_id: labelOf(cells.get('header_x-sp-message-id')),
      transmission_id: envelopeId,
      campaign_id: labelOf(cells.get('jobid')),
      ip_pool: labelOf(pool),
    },
  };
}

function labelSourcesOf({ cells, headers }: AccountingRow): Pick<Step, 'mail' | 'fromHeaders'> {
  const [client, login] = [
    labelOf(cells.get('rcvsourceip'), 64),
    labelOf(cells.get('rcvsmtpuser')),
  ];
  return {
    mail: {
      headers: headersIn(headers),
      origin: (client ?? login) ? { client, login } : undefined,
    },
    fromHeaders: {
      metadata: metadataOf(headers.filter(([name]) => /^x-/i.test(name))),
      labels: {
        header_from: bracketedIn(cells.get('header_from')),
        subaccount_id: labelOf(cells.get('header_x-sp-subaccount-id')),
      },
    },
  };
}

function envelopeIdOf({ cells }: AccountingRow): string | undefined {
  return labelOf(cells.get('envid'), 128);
}

function routeOf({ cells }: AccountingRow): EventDetail {
  const [, host, address] = /^([^\s(]*)(?: ?\((.*)\))?/.exec(cells.get('dsnmta') ?? '') ?? [];
  const ip = (text?: string): string | undefined =>
    text && isIP(text) ? labelOf(text) : undefined;
  return {
    remote_host: labelOf(host, 255),
    remote_ip: ip(cells.get('dlvdestinationip') ?? address),
    sending_ip: ip(cells.get('dlvsourceip')),
  };
}
