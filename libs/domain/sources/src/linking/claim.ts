import type { Report, ReportedRecipient } from '@mailtrail/bounces';
import {
  addressKey,
  behindForward,
  deriveId,
  MAX_ADDRESS_LENGTH,
  storableText,
  timeOf,
  type EmailEventType,
  type EventDetail,
  type Observation,
} from '@mailtrail/events';
import type { SentCopy } from './stored-mail';

/** What a report says happened to one recipient. It may be stored as JSON until it can be linked. */
export interface Claim {
  reportId: string;
  type: EmailEventType;
  at: number;
  /** Absent when the report withholds it, as many feedback loops do. */
  address?: string;
  /** The address that the mail was sent to, if it was forwarded from there. */
  originalAddress?: string;
  detail: EventDetail;
}

/** Auto-replies, and notices of delay or success, claim nothing. */
export function claimsOf(report: Report, reportId: string, at: number): Claim[] {
  return report.recipients.flatMap((recipient) => {
    const event = eventOf(recipient, report);
    if (!event) return [];
    return {
      reportId,
      type: event.type,
      at,
      address: clean(recipient.address, MAX_ADDRESS_LENGTH),
      originalAddress: clean(recipient.original_address, MAX_ADDRESS_LENGTH),
      detail: { ...event.detail, from_report: true },
    };
  });
}

/** The copy that a claim is about, the latest first if there are several. */
export function copyFor<Copy extends SentCopy>(claim: Claim, copies: Copy[]): Copy | undefined {
  const sentTo = (address?: string): Copy | undefined =>
    copies
      .filter((copy) => isSameAddress(copy.address, address))
      .sort(
        (a, b) =>
          Number(a.acceptedAt > claim.at) - Number(b.acceptedAt > claim.at) ||
          b.acceptedAt - a.acceptedAt,
      )[0];
  if (claim.address === undefined && claim.originalAddress === undefined) {
    // Each carrier of a message has a copy of its own.
    const isOne = copies.every(({ address }) => isSameAddress(address, copies[0]?.address));
    return isOne ? sentTo(copies[0]?.address) : undefined;
  }
  return sentTo(claim.address) ?? sentTo(claim.originalAddress);
}

export function observeClaim(workspaceId: string, claim: Claim, copy: SentCopy): Observation {
  const { emailId, acceptedAt, address, lastAt } = copy;
  const wasForwarded = claim.address !== undefined && !isSameAddress(address, claim.address);
  return {
    workspace_id: workspaceId,
    email_id: emailId,
    message: { accepted_at: new Date(acceptedAt).toISOString(), queue_ids: [], tags: [] },
    event: {
      // However many reports tell of it, a recipient complains of a message once.
      id: deriveId('ev', timeOf(emailId), emailId, addressKey(address), claim.type),
      type: claim.type,
      // Another server's clock may be behind ours.
      occurred_at: new Date(Math.max(claim.at, lastAt)).toISOString(),
      recipient: address,
      detail: wasForwarded ? behindForward(claim.detail) : claim.detail,
    },
  };
}

export function isSameAddress(a: string | undefined, b: string | undefined): boolean {
  return a !== undefined && b !== undefined && (a === b || addressKey(a) === addressKey(b));
}

export function clean(text: string | null | undefined, maxLength: number): string | undefined {
  return text ? storableText(text, maxLength) : undefined;
}

function eventOf(
  recipient: ReportedRecipient,
  report: Report,
): Pick<Claim, 'type' | 'detail'> | undefined {
  const { action, verdict, smtp_code, diagnostic, status, remote_mta } = recipient;
  if (action === 'unsubscribed') return { type: 'email.list_unsubscribed', detail: {} };
  if (action === 'complained') {
    return { type: 'email.complained', detail: { feedback_type: clean(report.feedback_type, 64) } };
  }
  if (action !== 'failed') return undefined;
  return {
    // The timeline makes it out of band if the recipient was delivered.
    type: 'email.bounced',
    detail: {
      bounce_type: verdict?.bounce_type,
      bounce_class: verdict?.bounce_class,
      bounce_rule: verdict?.rule,
      bounce_code: smtp_code,
      bounce_description: clean(diagnostic, 2000),
      enhanced_status: status,
      remote_host: clean(remote_mta, 255),
    },
  };
}
