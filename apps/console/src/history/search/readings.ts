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
  [/^(?:[\p{L}\d-]+\.)+\p{L}[\p{L}\d-]+$/u, 'domain', 'sender_domain', 'domain_part', 'subject'],
  // Queue ids and providers' ids have a digit or, if they happen not to, a capital in the middle.
  [/^(?=.*\d|.+[A-Z])[\w.+=/-]{5,}$/, 'queue_id', 'message_id', 'subject', 'reply'],
  [/^\S+$/, 'subject', 'recipient', 'domain_part', 'provider', 'reply'],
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
  const queued = /^(?:.*\bqueued as (\w{5,})|([\dA-F]{6,}|(?=.*\d)[\dA-Za-z]{10,}):)$/.exec(text);
  if (queued) return { value: queued[1] ?? queued[2] ?? text, fields: ['queue_id'] };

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
