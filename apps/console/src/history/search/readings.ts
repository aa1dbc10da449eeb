import type { Field } from './fields';

export interface Readings {
  value: string;
  /** What the text could be, the likeliest first. */
  fields: [Field, ...Field[]];
}

const SHAPES: [RegExp, ...Readings['fields']][] = [
  [/^\S+@\S+$/, 'recipient', 'sender', 'message_id'],
  [/^"[^"]+"@\S+$/, 'recipient', 'sender'],
  [/^(?:\d{1,3}\.){3}\d{1,3}$|^(?=.*::|(?:.*:){7})[\da-f:.]+$/i, 'ip', 'reply'],
  [/^[245]\.\d{1,3}\.\d{1,3}$/, 'code', 'reply', 'subject'],
  [/^[45]\d\d$/, 'reply', 'subject'],
  // SendGrid's `sg_message_id`, which can look like a domain.
  [/^[\w-]{22}\.(?:filter|recvd)[\w.-]*$/, 'message_id', 'queue_id'],
  [/^(?:[\p{L}\d-]+\.)+\p{L}[\p{L}\d-]+$/u, 'domain', 'sender_domain', 'domain_part', 'subject'],
  // Queue ids and providers' ids have a digit or, if they happen not to, a capital in the middle.
  [/^(?=.*\d|.+[A-Z])[\w.+=/-]{5,}$/, 'queue_id', 'message_id', 'subject', 'reply'],
  [/^\S+$/, 'subject', 'recipient', 'domain_part', 'provider', 'reply'],
];

/** A carrier's id in the reply of Postfix or SendGrid, of Exim or of SES, or at the start of a log line. */
const CARRIER_IDS = [
  /\bqueued as ([\w-]{5,})[)"]*$/,
  /(?:^|\bOK )id=([\w-]{5,})[)"]*$/,
  /\b250 Ok ([\w-]{16,})[)"]*$/,
  /^([\dA-F]{6,}|(?=.*\d)[\dA-Za-z]{10,}):$/,
];

/** Works out from its shape what was typed or pasted. The data decides among the candidates. */
export function readingsOf(typed: string): Readings {
  const text = typed.trim();

  const header = /^message-id\s*[:=]\s*<?([^<>\s]+)>?$/i.exec(text)?.[1];
  if (header) return { value: header, fields: ['message_id'] };
  const bracketed = /^<([^<>\s]+)>$/.exec(text)?.[1];
  if (bracketed) return { value: bracketed, fields: ['message_id', 'recipient', 'sender'] };
  const address = /^(?:mailto:|[^<>]+<)([^<>\s]+@[^<>\s]+?)>?,?$/i.exec(text)?.[1];
  if (address) return { value: address, fields: ['recipient', 'sender'] };
  const domain = /^\*?@([^@\s]+)$/.exec(text)?.[1];
  if (domain) return { value: domain, fields: ['domain', 'sender_domain', 'domain_part'] };
  const id = CARRIER_IDS.map((pattern) => pattern.exec(text)?.[1]).find(Boolean);
  if (id) return { value: id, fields: ['queue_id', 'message_id'] };

  const [, ...fields] = SHAPES.find(([shape]) => shape.test(text)) ?? [
    undefined,
    'subject',
    'reply',
  ];
  return { value: text, fields };
}

/** An email id needs no search. */
export function emailIdIn(typed: string): string | undefined {
  return /^em_[\da-z]{26}$/.exec(typed.trim())?.[0];
}
