import { addressKey, domainOf } from '@mailtrail/events';

/** `onlyTo` holds addresses and `@domain`s. Without it, anyone may be written to. */
export function mayWriteTo(address: string, onlyTo?: string[]): boolean {
  const forms = [addressKey(address), `@${domainOf(address)}`];
  return onlyTo?.some((allowed) => forms.includes(addressKey(allowed))) ?? true;
}
