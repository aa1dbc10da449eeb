import { setTimeout as sleep } from 'node:timers/promises';
import { RefusedAddressError, type AddressGuard } from '@mailtrail/net';
import { invalid } from '../http/api-error';

const DNS_LIMIT = 3000;

/** A name that does not resolve yet is let through, since every connection is checked again. */
export async function checkDestination(
  guard: AddressGuard,
  url: string,
  param = 'url',
): Promise<void> {
  try {
    await Promise.race([guard.resolve(new URL(url).hostname), sleep(DNS_LIMIT, 0, { ref: false })]);
  } catch (error) {
    if (error instanceof RefusedAddressError) throw invalid({ param, message: error.message });
  }
}
