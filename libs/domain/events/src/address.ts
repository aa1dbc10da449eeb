import { domainToASCII } from 'node:url';

/** Twice what SMTP allows, since logs also hold what broken clients sent. */
export const MAX_ADDRESS_LENGTH = 512;

const NON_ASCII = /[\u0080-\uffff]/;
const UPPER_OR_NON_ASCII = /[A-Z\u0080-\uffff]/;

/**
 * The form in which addresses are compared: lower case, with the domain in its ASCII form.
 * Plus tags and dots stay, because only the receiving server knows whether they matter.
 */
export function addressKey(address: string): string {
  if (!UPPER_OR_NON_ASCII.test(address)) return address;
  const lower = address.toLowerCase();
  if (!NON_ASCII.test(lower)) return lower;
  const composed = lower.normalize('NFC');
  const at = composed.lastIndexOf('@');
  if (at < 0) return composed;
  const domain = composed.slice(at + 1);
  return composed.slice(0, at + 1) + (domainToASCII(domain) || domain);
}

/** The domain of an address in its compared form; empty for a bare user name. */
export function domainOf(address: string): string {
  const key = addressKey(address);
  const at = key.lastIndexOf('@');
  return at < 0 ? '' : key.slice(at + 1);
}
