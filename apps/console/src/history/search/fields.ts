import type { SearchQuery } from '../../api/types';

/** What can be searched, by its name in the console's address: its label, and the API's filter. */
export const FIELDS = {
  recipient: ['Recipient', 'recipients'],
  sender: ['Sender', 'from_addresses'],
  domain: ['Recipient domain', 'exact_recipient_domains'],
  domain_part: ['Part of a domain', 'recipient_domains'],
  sender_domain: ['Sender domain', 'sending_domains'],
  subject: ['Subject', 'subjects'],
  reply: ['Server reply', 'reasons'],
  message_id: ['Message-ID', 'messages'],
  queue_id: ['Queue id', 'queue_ids'],
  provider: ['Mailbox provider', 'exact_mailbox_providers'],
  ip: ['Sending IP', 'sending_ips'],
  code: ['Status code', 'bounce_codes'],
  campaign: ['Campaign', 'campaigns'],
  template: ['Template', 'templates'],
} as const satisfies Record<string, [string, keyof SearchQuery]>;

export type Field = keyof typeof FIELDS;
