import type { SendRequest } from './send-request';

/** The headers by which a relay or a provider learns whose mail it is. */
const SUBACCOUNT_HEADER = /^x-(?:mailtrail-subaccount|sp-subaccount-id)$/i;

/** The field in which a request names a subaccount that is not this one, if it does. */
export function fieldNamingOther(request: SendRequest, subaccountId: string): string | undefined {
  if (request.subaccount_id && request.subaccount_id !== subaccountId) return 'subaccount_id';
  const header = Object.entries(request.headers).find(
    ([name, value]) => SUBACCOUNT_HEADER.test(name) && value.trim() !== subaccountId,
  );
  return header && `headers.${header[0]}`;
}
