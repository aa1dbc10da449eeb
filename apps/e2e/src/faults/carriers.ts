// The servers and providers that journeys pass through.
import { sendgridRecord, sesRecord } from '@mailtrail/testing';

/** What the workspace names as its relays. */
export const NAMED_RELAYS = ['relay*.shop.example', 'email-smtp.*.amazonaws.com'];

export interface Carrier {
  /** Its log's, and the key of its records. */
  host: string;
  /** As the carrier before it logs it. */
  relay: string;
  isNamed: boolean;
  /** Its id for the nth journey. No two carriers have the same. */
  idOf(journey: number): string;
  reply(id: string): string;
}

export interface ProvidedMail {
  id: string;
  messageId: string;
  addresses: string[];
  acceptedAt: string;
}

export type Attempt = 'deferred' | 'delivered' | 'bounced';

export interface Provider extends Carrier {
  /** Whether each of its records says when it accepted the mail. */
  tellsAcceptance: boolean;
  accepted(mail: ProvidedMail): object[];
  attempt(mail: ProvidedMail, address: string, result: Attempt, at: string): object;
}

const UNKNOWN = '550 5.1.1 User unknown';
const FULL = '452 4.2.2 Mailbox full';
const hex = (number: number): string => number.toString(16).toUpperCase().padStart(8, '0');
const queuedAs = (id: string): string => `250 2.0.0 Ok: queued as ${id}`;

export const SERVERS = ['relay1', 'relay2', 'gate1', 'gate2'].map((host, index): Carrier => ({
  host,
  relay: `${host}.shop.example[192.0.2.${21 + index}]:25`,
  isNamed: host.startsWith('relay'),
  idOf: (journey) => `C${index}${hex(journey)}`,
  reply: queuedAs,
}));

const ses: Provider = {
  host: 'ses',
  relay: 'email-smtp.eu-west-1.amazonaws.com[203.0.113.10]:587',
  isNamed: true,
  idOf: (journey) => `ses-message-${hex(journey)}-000000`,
  reply: (id) => `250 Ok ${id}`,
  tellsAcceptance: true,
  accepted: (mail) => [sesRecord('Send', { timestamp: undefined }, sesMail(mail))],
  attempt(mail, emailAddress, result, timestamp) {
    const failed = (reply: string): object[] => [
      { emailAddress, status: reply.slice(4, 9), diagnosticCode: `smtp; ${reply}` },
    ];
    const [type, fields] = (
      {
        deferred: ['DeliveryDelay', { delayType: 'MailboxFull', delayedRecipients: failed(FULL) }],
        delivered: ['Delivery', { recipients: [emailAddress], smtpResponse: '250 2.0.0 OK' }],
        bounced: ['Bounce', { bounceType: 'Permanent', bouncedRecipients: failed(UNKNOWN) }],
      } as const
    )[result];
    return sesRecord(type, { timestamp, ...fields }, sesMail(mail));
  },
};

function sesMail({ id, messageId, addresses, acceptedAt }: ProvidedMail): object {
  const headers = [{ name: 'Message-ID', value: `<${messageId}>` }];
  return { timestamp: acceptedAt, messageId: id, destination: addresses, headers };
}

const sendgrid: Provider = {
  host: 'sendgrid',
  relay: 'smtp.sendgrid.net[203.0.113.20]:587',
  isNamed: false,
  idOf: (journey) => `sendgrid_call_${hex(journey)}`,
  reply: queuedAs,
  tellsAcceptance: false,
  accepted: (mail) =>
    mail.addresses.map((to) => sendgridRecord('processed', sendgridFields(mail, to))),
  attempt(mail, address, result, at) {
    const [event, fields] = (
      {
        deferred: ['deferred', { response: FULL }],
        delivered: ['delivered', { response: '250 2.0.0 OK' }],
        bounced: ['bounce', { type: 'bounce', status: '5.1.1', reason: UNKNOWN }],
      } as const
    )[result];
    return sendgridRecord(event, { ...sendgridFields(mail, address, at), ...fields });
  },
};

function sendgridFields(
  { id, messageId, addresses, acceptedAt }: ProvidedMail,
  email: string,
  at = acceptedAt,
): Record<string, unknown> {
  const seconds = hex(Date.parse(acceptedAt) / 1000);
  const sg_message_id = `${id}.recvd-6d4f-k2p9z-1-${seconds}-3.${addresses.indexOf(email)}`;
  const timestamp = Date.parse(at) / 1000;
  const sg_event_id = `${sg_message_id}-${timestamp}`;
  return { email, timestamp, sg_message_id, sg_event_id, 'smtp-id': `<${messageId}>` };
}

export const PROVIDERS = [ses, sendgrid];
