import { addressKey } from '@mailtrail/events';

const MAX_ADDRESS_LIST_LENGTH = 16_384;
const ADDRESS =
  /(?:"[^"\n@]{1,64}"|(?<![\p{L}\p{N}_])[\p{L}\p{N}_+][\p{L}\p{M}\p{N}_.+=%&'#$*/~!?^-]{0,127})@(?:[a-z\d][a-z\d-]{0,62}(?:\.[a-z\d][a-z\d-]{0,62}){1,8}(?![a-z\d.-]{0,63}[\u00c0-\u052f])|[\p{L}\p{N}-]{1,63}(?:\.[\p{L}\p{N}-]{1,63}){0,8})/giu;

/** The addresses in a header or a line of prose, as written. */
export function addressesIn(text = ''): string[] {
  return text.includes('@') ? (text.match(ADDRESS) ?? []) : [];
}

/** The addresses of a From or To header, without any that only serve as display names. */
export function mailboxesIn(header = ''): string[] {
  const start = header.slice(0, MAX_ADDRESS_LIST_LENGTH);
  return addressesIn(start.replace(/(?:"[^"]{0,200}"|[^\s,<>]{1,200}) ?(?=<)/g, ' '));
}

export function distinctAddresses(addresses: readonly string[]): string[] {
  const byKey = new Map<string, string>();
  for (const address of addresses) {
    if (!byKey.has(addressKey(address))) byKey.set(addressKey(address), address);
  }
  return [...byKey.values()];
}

export function messageIdIn(header = ''): string | undefined {
  const id = /<([^<>]{1,998})>/.exec(header)?.[1] ?? /^[^\s<>]{1,998}/.exec(header)?.[0];
  return id?.trim();
}

/** A date without a zone is taken as UTC, so that the result does not depend on the machine. */
export function timeIn(header = ''): string | undefined {
  const text = header.slice(0, 100).replace(/\(.*/, '').trim();
  if (!/\d:\d\d/.test(text)) return undefined;
  const hasZone = /(?:[+-]\d\d:?\d\d|\dZ|\b(?:UTC?|GMT|[ECMP][SD]T))$/i.test(text);
  const time = new Date(hasZone ? text : `${text} UTC`);
  const year = time.getUTCFullYear();
  return year >= 1970 && year <= 9999 ? time.toISOString() : undefined;
}

/** The value of a field such as `Remote-MTA: dns; mx.example.com`, without its type. */
export function untyped(value = ''): string {
  return value.replace(/^[\w-]{1,40} ?;/, '').trim();
}

export function hostIn(value = ''): string | undefined {
  return /[\w:-][\w.:-]{0,252}/.exec(untyped(value))?.[0].replace(/\.$/, '');
}
