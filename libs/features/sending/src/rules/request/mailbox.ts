import { domainToASCII } from 'node:url';
import { z } from 'zod';
import type { NamedAddress } from '../send';
import { headerText } from './headers';

const ATOM = "[\\w!#$%&'*+/=?^`{|}~\\p{L}\\p{M}\\p{N}-]+";
const ADDRESS = new RegExp(`^(${ATOM}(?:\\.${ATOM})*)@([\\p{L}\\p{M}\\p{N}.-]+)$`, 'u');
const LABEL = /^(?!-)[a-z\d-]{1,63}(?<!-)$/;
const MAX_ADDRESS_BYTES = 254;
const MAX_LOCAL_BYTES = 64;

/** RFC 5321 and 6531, less quoted local parts and address literals, which relays seldom take. */
export function isSendable(address: string): boolean {
  if (Buffer.byteLength(address) > MAX_ADDRESS_BYTES) return false;
  const [, local, domain] = ADDRESS.exec(address) ?? [];
  if (!local || !domain || Buffer.byteLength(local) > MAX_LOCAL_BYTES) return false;
  return domainToASCII(domain)
    .split('.')
    .every((label) => LABEL.test(label));
}

/** `a@b`, `Name <a@b>` or `{email, name}`. */
export const mailbox = z
  .union(
    [z.string().max(1000), z.strictObject({ email: z.string(), name: z.string().nullish() })],
    {
      error: 'expected an address, "Name <address>" or {email, name}',
    },
  )
  .transform((given, context): NamedAddress => {
    const { email, name } = typeof given === 'string' ? split(given.trim()) : given;
    if (!isSendable(email)) context.addIssue('expected an address such as ann@example.com');
    const [fault] = headerText(256).safeParse(name ?? '').error?.issues ?? [];
    if (fault) context.addIssue(`its name ${fault.message}`);
    return name ? { email, name } : { email };
  });

function split(text: string): NamedAddress {
  const [, phrase, email] = /^("(?:[^"\\]|\\.)*" *|[^<>"@]*)<([^<>]*)>$/s.exec(text) ?? [];
  if (phrase === undefined || email === undefined) return { email: text };
  const name = phrase.replace(/ +$/, '');
  return { email, name: name.startsWith('"') ? name.slice(1, -1).replace(/\\(.)/g, '$1') : name };
}
